"""technology, latitude and longitude."""

from support import DEMO, cli, column, execute, new_database, rows


def test_labels_come_from_tables_and_change_nothing(tmp_path):
    db = new_database(tmp_path, DEMO)
    cli("solve", db)
    tables = {"units": "name,technology\nccgt,Gas\n", "nodes": "name,latitude,longitude\npower,52.5,-9.1\n"}
    for name, text in tables.items():
        (tmp_path / f"grid_{name}.csv").write_text(text)
        done = cli("import", db, tmp_path / f"grid_{name}.csv")
        assert (done.status, done.err) == (0, "")
    assert rows(db, "SELECT technology, latitude, longitude FROM unit, node WHERE latitude") == [("Gas", 52.5, -9.1)]
    assert column(db, "SELECT inputs_changed FROM run") == [0]
    done = cli("solve", db)
    assert ("objective 6720" in done.out, done.err) == (True, "")


def test_a_latitude_is_on_the_globe(tmp_path):
    db = new_database(tmp_path, DEMO)
    execute(db, "UPDATE node SET latitude = 5236040 WHERE name = 'power'")
    assert "latitude" in cli("check", db).err
