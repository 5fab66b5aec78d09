-- A gas turbine with a piecewise heat rate and start fuel, serving a town for a day.
-- It competes with imports, and is worth starting only for the hours of high demand.
--
--   gas --> turbine --> power <-- imports
--
-- Load it with:  spinelike init db.sqlite --sample gas_turbine

INSERT INTO model (name, model_start, model_end) VALUES ('gas_turbine', '2030-01-01T00:00', '2030-01-02T00:00');

-- Gas has no balance, so any amount can be bought. Power must balance in every hour.
INSERT INTO node (name, balance_type) VALUES ('gas', 'none');
INSERT INTO node (name) VALUES ('power');

-- The turbine is either on or off. It is off before the day begins, and each start costs 400 in wear.
INSERT INTO unit (name, online_variable_type, initial_units_on, start_up_cost) VALUES ('turbine', 'binary', 0, 400);

INSERT INTO unit__from_node (unit, node, fuel_cost) VALUES ('turbine', 'gas', 30);

-- It gives 40 to 100 MW. Its curve has three segments, which end at 40%, 70% and 100% of its capacity.
INSERT INTO unit__to_node (unit, node, unit_capacity, minimum_operating_point, operating_points)
VALUES ('turbine', 'power', 100, 0.4, '[0.4, 0.7, 1]');

-- Gas in = 2.0, 2.3 and 2.7 MW for each MW in the three segments, + 25 MW while it is on, + 60 MWh for each start.
-- At 70 MW that is 25 + 40 * 2.0 + 30 * 2.3 = 174 MW of gas, an efficiency of 40%.
INSERT INTO unit__node__node
  (unit, node1, node2, fix_ratio_in_out_unit_flow, fix_units_on_coefficient_in_out, unit_start_flow)
VALUES ('turbine', 'gas', 'power', '[2.0, 2.3, 2.7]', 25, 60);

-- Imports cover the rest at 95 a MWh.
INSERT INTO unit (name) VALUES ('imports');
INSERT INTO unit__to_node (unit, node, vom_cost) VALUES ('imports', 'power', 95);

-- The town's demand in MW, hour by hour.
WITH demand (hour, mw) AS (VALUES
  (0, 30), (1, 26), (2, 24), (3, 24), (4, 27), (5, 36), (6, 55), (7, 78),
  (8, 92), (9, 88), (10, 80), (11, 74), (12, 68), (13, 62), (14, 60), (15, 66),
  (16, 84), (17, 108), (18, 116), (19, 104), (20, 86), (21, 64), (22, 46), (23, 34))
INSERT INTO time_series (class, entity, parameter, time, value)
SELECT 'node', 'power', 'demand', printf('2030-01-01T%02d:00', hour), mw FROM demand;

-- A scenario in which gas costs 38. Solve it with:  spinelike solve db.sqlite --scenario dear_gas
INSERT INTO parameter_values (class, entity, parameter, alternative, value)
VALUES ('unit__from_node', 'turbine__gas', 'fuel_cost', 'gas_at_38', 38);
INSERT INTO scenario_alternatives (scenario, alternative, rank) VALUES ('dear_gas', 'gas_at_38', 1);
