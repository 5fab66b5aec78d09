-- A town that shifts its demand towards the sun, beside an on/off coal plant, under a cap on CO2.
--
--   coal --> steam_plant --> power <-- solar
--                 \--> co2 <-- engine --> power
--
-- Load it with:  spinelike init db.sqlite --sample flexible_town

INSERT INTO model (name, model_start, model_end) VALUES ('flexible_town', '2030-06-03T00:00', '2030-06-04T00:00');

-- The day stands for a year, so costs and the cap are annual.
INSERT INTO temporal_block (name, represents_year) VALUES ('day', 'true');
INSERT INTO model__default_temporal_block (model, temporal_block) VALUES ('flexible_town', 'day');

-- Up to 15 MW of demand can move by up to four hours. Moving it costs 5% more energy.
INSERT INTO node (name, dsm_delay, dsm_max_up, dsm_max_down, dsm_efficiency) VALUES ('power', '4h', 15, 15, 0.95);
INSERT INTO node (name, stock_price) VALUES ('coal', 10), ('gas', 45);
INSERT INTO node (name, is_emission_node, max_annual_emission) VALUES ('co2', 'true', 260000);

-- The steam plant is on or off. It burns coal for two hours before it yields anything, and a start costs 2,000.
-- Its efficiency falls from 40% at full load to 34% at its minimum of 40 MW.
INSERT INTO unit (name, online_variable_type, has_starting_phase, start_time, start_up_cost)
VALUES ('steam_plant', 'binary', 'true', '2h', 2000);
INSERT INTO unit__from_node (unit, node) VALUES ('steam_plant', 'coal');
INSERT INTO unit__to_node (unit, node, unit_capacity, minimum_operating_point) VALUES ('steam_plant', 'power', 100, 0.4);
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow, ratio_at_minimum_load)
VALUES ('steam_plant', 'power', 'coal', 0.40, 0.34);

-- The gas engine is flexible and cleaner, but its fuel is dear.
INSERT INTO unit (name) VALUES ('engine');
INSERT INTO unit__from_node (unit, node) VALUES ('engine', 'gas');
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('engine', 'power', 100);
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow) VALUES ('engine', 'power', 'gas', 0.45);

-- Tonnes of CO2 for each MWh of fuel, in the starting phase too.
INSERT INTO unit__to_node (unit, node) VALUES ('steam_plant', 'co2'), ('engine', 'co2');
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow) VALUES
  ('steam_plant', 'co2', 'coal', 0.34), ('engine', 'co2', 'gas', 0.2);

-- The town must take all that its 110 MW of rooftop panels give.
INSERT INTO unit (name) VALUES ('solar');
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('solar', 'power', 110);

WITH
  shape (hour, load, sun) AS (VALUES
    (0, 52, 0), (1, 48, 0), (2, 46, 0), (3, 46, 0), (4, 48, 0), (5, 54, .04), (6, 64, .14), (7, 76, .3), (8, 82, .48),
    (9, 84, .64), (10, 84, .76), (11, 84, .84), (12, 82, .86), (13, 80, .82), (14, 78, .74), (15, 78, .6),
    (16, 82, .44), (17, 90, .26), (18, 98, .12), (19, 100, .02), (20, 94, 0), (21, 84, 0), (22, 72, 0), (23, 60, 0)),
  hours AS (SELECT printf('2030-06-03T%02d:00', hour) AS time, load, sun FROM shape)
INSERT INTO time_series (class, entity, parameter, time, value)
SELECT 'node', 'power', 'demand', time, load FROM hours
UNION ALL SELECT 'unit__to_node', 'solar__power', 'intermittent_supply', time, sun FROM hours;
