-- A reservoir is operated day by day through four weeks, of which the last two are dry and cold.
-- A stage first plans all four weeks in daily steps, and each day then has to end at the level that it planned.
--
-- Load it with:  spinelike init db.sqlite --sample reservoir

INSERT INTO model (name, model_start, model_end, roll_forward) VALUES ('valley', '2030-01-07', '2030-02-04', '1D');
INSERT INTO temporal_block (name, resolution) VALUES ('steps', '1h');
INSERT INTO model__default_temporal_block (model, temporal_block) VALUES ('valley', 'steps');

-- The lake is measured in MWh of power. Its inflow is a negative demand.
INSERT INTO node (name) VALUES ('power');
INSERT INTO node (name, has_state, node_state_cap, initial_node_state) VALUES ('lake', 'true', 30000, 6000);
INSERT INTO unit (name) VALUES ('hydro'), ('coal'), ('oil');
INSERT INTO unit__from_node (unit, node) VALUES ('hydro', 'lake');
INSERT INTO unit__to_node (unit, node, unit_capacity, vom_cost) VALUES
  ('hydro', 'power', 100, NULL), ('coal', 'power', 100, 40), ('oil', 'power', 200, 150);
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow) VALUES ('hydro', 'power', 'lake', 1);

-- Demand is 80 MW for two weeks and then 150 MW, with 10 MW more by day and 10 MW less by night.
CREATE TEMP TABLE hours AS
WITH RECURSIVE counted (hour) AS (SELECT 0 UNION ALL SELECT hour + 1 FROM counted WHERE hour < 671)
SELECT hour, strftime('%Y-%m-%dT%H:%M', '2030-01-07', hour || ' hours') AS time FROM counted;
INSERT INTO time_series (class, entity, parameter, time, value)
SELECT 'node', 'power', 'demand', time,
       CASE WHEN hour < 336 THEN 80 ELSE 150 END + CASE WHEN hour % 24 BETWEEN 8 AND 19 THEN 10 ELSE -10 END
FROM hours
UNION ALL
SELECT 'node', 'lake', 'demand', time, CASE WHEN hour < 336 THEN -40 ELSE 0 END FROM hours;
DROP TABLE hours;

-- The stage solves the scenario four_weeks, which does not roll and has daily steps. It hands down the lake's level.
INSERT INTO parameter_values (class, entity, parameter, alternative, value) VALUES
  ('model', 'valley', 'roll_forward', 'coarse', 'null'),
  ('temporal_block', 'steps', 'resolution', 'coarse', '1D');
INSERT INTO scenario_alternatives (scenario, alternative, rank) VALUES ('four_weeks', 'coarse', 1);
INSERT INTO stage (name, stage_scenario) VALUES ('water_plan', 'four_weeks');
INSERT INTO output (name) VALUES ('node_state');
INSERT INTO stage__output__node (stage, output, node) VALUES ('water_plan', 'node_state', 'lake');
