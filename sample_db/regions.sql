-- Three regions on a line plan their wind, solar, batteries and interconnection for one week that stands for a year.
--
--   north (wind) ==== centre (demand, gas) ==== south (solar, battery)
--
-- Load it with:  spinelike init db.sqlite --sample regions

INSERT INTO model (name, model_start, model_end) VALUES ('regions', '2030-04-01T00:00', '2030-04-08T00:00');

-- The week's operating costs count 8760 / 168 times, so they compare with a year's annuity.
INSERT INTO temporal_block (name, resolution, represents_year) VALUES ('week', '1h', 'true');
INSERT INTO model__default_temporal_block (model, temporal_block) VALUES ('regions', 'week');

INSERT INTO node (name) VALUES ('north'), ('centre'), ('south');
INSERT INTO node (name, stock_price) VALUES ('gas', 35);
INSERT INTO node (name, is_emission_node, emission_price) VALUES ('co2', 'true', 80);

-- Two gas plants exist. Their efficiencies are 58% and 38%, and a MWh of gas gives 0.2 t of CO2.
INSERT INTO unit (name) VALUES ('ccgt'), ('peaker');
INSERT INTO unit__from_node (unit, node) VALUES ('ccgt', 'gas'), ('peaker', 'gas');
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES
  ('ccgt', 'centre', 500), ('ccgt', 'co2', NULL), ('peaker', 'centre', 900), ('peaker', 'co2', NULL);
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow) VALUES
  ('ccgt', 'centre', 'gas', 0.58), ('ccgt', 'co2', 'gas', 0.2),
  ('peaker', 'centre', 'gas', 0.38), ('peaker', 'co2', 'gas', 0.2);

-- Candidates come in units of 1 MW, so counts read as MW and costs as per MW.
INSERT INTO unit (name, candidate_units, unit_investment_cost, unit_depreciation_years, unit_interest_rate) VALUES
  ('wind', 3000, 1400000, 25, 0.06),
  ('solar', 3000, 500000, 25, 0.06),
  ('inverter', 1000, 120000, 15, 0.06);
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('wind', 'north', 1), ('solar', 'south', 1);

-- A battery is a store, sized in MWh, and a unit that fills and empties it. It ends the week as full as it began.
INSERT INTO node (name, has_state, node_state_cap, candidate_storages, storage_investment_variable_type,
                  storage_investment_cost, storage_depreciation_years, storage_interest_rate)
VALUES ('battery', 'true', 1, 8000, 'continuous', 130000, 15, 0.06);
INSERT INTO node__temporal_block (node, temporal_block, cyclic_condition) VALUES ('battery', 'week', 'true');
INSERT INTO unit__from_node (unit, node, unit_capacity) VALUES ('inverter', 'south', 1), ('inverter', 'battery', NULL);
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES ('inverter', 'south', 1), ('inverter', 'battery', NULL);
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow) VALUES
  ('inverter', 'battery', 'south', 0.95), ('inverter', 'south', 'battery', 0.95);

-- Each corridor has one circuit of 300 MW, which loses 3% either way. Up to three more can be built, whole.
INSERT INTO connection (name, number_of_connections, candidate_connections, connection_investment_cost,
                        connection_depreciation_years, connection_interest_rate)
VALUES ('north_line', 1, 3, 200000000, 40, 0.06), ('south_line', 1, 3, 150000000, 40, 0.06);
CREATE TEMP TABLE ways (line, origin, destination);
INSERT INTO ways VALUES
  ('north_line', 'north', 'centre'), ('north_line', 'centre', 'north'),
  ('south_line', 'south', 'centre'), ('south_line', 'centre', 'south');
INSERT INTO connection__from_node (connection, node, connection_capacity) SELECT line, origin, 300 FROM ways;
INSERT INTO connection__to_node (connection, node) SELECT line, destination FROM ways;
INSERT INTO connection__node__node (connection, node1, node2, fix_ratio_out_in_connection_flow)
SELECT line, destination, origin, 0.97 FROM ways;
DROP TABLE ways;

-- Demand and sun follow the hour of the day. The wind drifts from one day's strength to the next's.
WITH
  shape (hour, load, sun) AS (VALUES
    (0, .62, 0), (1, .58, 0), (2, .56, 0), (3, .56, 0), (4, .58, 0), (5, .64, 0), (6, .76, .05), (7, .88, .2),
    (8, .94, .4), (9, .95, .58), (10, .95, .72), (11, .94, .8), (12, .92, .82), (13, .9, .78), (14, .89, .68),
    (15, .89, .52), (16, .91, .33), (17, .96, .14), (18, 1, .02), (19, .99, 0), (20, .93, 0), (21, .85, 0),
    (22, .76, 0), (23, .68, 0)),
  week (day, activity, clear, wind, next_wind) AS (VALUES
    (1, 1, .9, .5, .75), (2, 1, .5, .75, .6), (3, 1, .7, .6, .2), (4, 1, 1, .2, .08), (5, .97, 1, .08, .3),
    (6, .85, .8, .3, .55), (7, .8, .6, .55, .5)),
  hours AS (
    SELECT printf('2030-04-%02dT%02d:00', day, hour) AS time, load * activity AS load, sun * clear AS sun,
           wind + (next_wind - wind) * hour / 24 AS wind
    FROM week, shape),
  peaks (node, peak) AS (VALUES ('north', 150), ('centre', 900), ('south', 300))
INSERT INTO time_series (class, entity, parameter, time, value)
SELECT 'node', node, 'demand', time, round(peak * load, 1) FROM hours, peaks
UNION ALL SELECT 'unit', 'wind', 'unit_availability_factor', time, round(wind, 3) FROM hours
UNION ALL SELECT 'unit', 'solar', 'unit_availability_factor', time, round(sun, 3) FROM hours;

-- A second scenario: solve both with --scenario Base --scenario dear_carbon.
INSERT INTO parameter_values (class, entity, parameter, alternative, value)
VALUES ('node', 'co2', 'emission_price', 'dear_carbon', 250);
INSERT INTO scenario_alternatives (scenario, alternative, rank) VALUES ('dear_carbon', 'dear_carbon', 1);
