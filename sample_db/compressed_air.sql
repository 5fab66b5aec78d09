-- A compressed-air storage plant that trades against a week of power prices.
-- It compresses air into a cavern when power is cheap, and expands it, reheated with gas, when power is dear.
-- The objective is its costs less its sales, so a profit is negative.
--
--   grid --> compressor --> cavern --> expander --> grid
--                              gas ----/
--
-- Load it with:  spinelike init db.sqlite --sample compressed_air

INSERT INTO model (name, model_start, model_end) VALUES ('compressed_air', '2030-01-07T00:00', '2030-01-14T00:00');

-- Power and gas are traded in any amount, so they have no balance.
INSERT INTO node (name, balance_type) VALUES ('grid', 'none'), ('gas', 'none');

-- The cavern holds 1,200 MWh of air, starts empty, and leaks 0.1% of its content in an hour.
INSERT INTO node (name, has_state, node_state_cap, initial_node_state, frac_state_loss)
VALUES ('cavern', 'true', 1200, 0, 0.001);

INSERT INTO unit (name) VALUES ('compressor'), ('expander');
INSERT INTO unit__from_node (unit, node, unit_capacity, fuel_cost) VALUES
  ('compressor', 'grid', 60, NULL),
  ('expander', 'cavern', NULL, NULL),
  ('expander', 'gas', NULL, 30);
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('compressor', 'cavern', NULL), ('expander', 'grid', 150);

-- Each row reads: flow 1 = fix_ratio * flow 2.
-- The compressor stores 85% of the power it takes. A MW from the expander needs 0.7 MW of air and 1.2 MW of gas.
INSERT INTO unit_flow__unit_flow (unit1, node1, direction1, unit2, node2, direction2, fix_ratio) VALUES
  ('compressor', 'cavern', 'to_node',   'compressor', 'grid', 'from_node', 0.85),
  ('expander',   'cavern', 'from_node', 'expander',   'grid', 'to_node',   0.7),
  ('expander',   'gas',    'from_node', 'expander',   'grid', 'to_node',   1.2);

-- The price is a daily shape times a factor for each day: Thursday is calm, and the weekend is windy.
-- The compressor pays it, and the expander earns it as a negative cost.
WITH
  shape (hour, price) AS (VALUES
    (0, 34), (1, 30), (2, 27), (3, 26), (4, 29), (5, 38), (6, 56), (7, 82), (8, 90), (9, 76), (10, 62), (11, 54),
    (12, 48), (13, 46), (14, 50), (15, 60), (16, 78), (17, 104), (18, 118), (19, 100), (20, 76), (21, 60), (22, 48),
    (23, 39)),
  week (day, factor) AS (VALUES (7, 1.0), (8, 1.1), (9, 0.9), (10, 1.4), (11, 1.0), (12, 0.6), (13, 0.5)),
  prices (time, price) AS (
    SELECT printf('2030-01-%02dT%02d:00', day, hour), round(price * factor, 1) FROM week, shape)
INSERT INTO time_series (class, entity, parameter, time, value)
SELECT 'unit__from_node', 'compressor__grid', 'fuel_cost', time, price FROM prices
UNION ALL
SELECT 'unit__to_node', 'expander__grid', 'vom_cost', time, -price FROM prices;
