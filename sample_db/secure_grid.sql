-- Four buses in a mesh, dispatched for six hours so that the outage of any one line overloads no other (N-1).
--
--   coast (wind) ---- city (demand, peaker)
--     |       \         |
--     |        \        |
--   hills ----- plain (gas)
--
-- Load it with:  spinelike init db.sqlite --sample secure_grid

INSERT INTO model (name, model_start, model_end) VALUES ('secure_grid', '2030-01-07T06:00', '2030-01-07T12:00');

-- 'lodf' is a DC power flow with single outages. Under 'ptdf' no line fails.
INSERT INTO commodity (name, commodity_physics) VALUES ('ac', 'lodf');
INSERT INTO node (name, demand) VALUES ('coast', NULL), ('hills', 60), ('plain', NULL), ('city', NULL);
INSERT INTO node__commodity (node, commodity) SELECT name, 'ac' FROM node;
INSERT INTO time_series (class, entity, parameter, time, value) VALUES
  ('node', 'city', 'demand', '2030-01-07T06:00', 180),
  ('node', 'city', 'demand', '2030-01-07T07:00', 240),
  ('node', 'city', 'demand', '2030-01-07T08:00', 300),
  ('node', 'city', 'demand', '2030-01-07T09:00', 340),
  ('node', 'city', 'demand', '2030-01-07T10:00', 320),
  ('node', 'city', 'demand', '2030-01-07T11:00', 260);

INSERT INTO unit (name) VALUES ('wind'), ('gas'), ('peaker');
INSERT INTO unit__to_node (unit, node, unit_capacity, vom_cost) VALUES
  ('wind', 'coast', 400, 5), ('gas', 'plain', 300, 60), ('peaker', 'city', 200, 140);

-- Every line may fail, and after the outage of another it may carry 20% more than its capacity.
CREATE TEMP TABLE lines (name, origin, destination, reactance, capacity);
INSERT INTO lines VALUES
  ('coast_city', 'coast', 'city', 0.2, 250),
  ('coast_plain', 'coast', 'plain', 0.1, 200),
  ('coast_hills', 'coast', 'hills', 0.1, 150),
  ('hills_plain', 'hills', 'plain', 0.1, 150),
  ('plain_city', 'plain', 'city', 0.1, 250);
INSERT INTO connection (name, connection_type, connection_reactance, connection_monitored, connection_contingency)
SELECT name, 'lossless_bidirectional', reactance, 'true', 'true' FROM lines;
INSERT INTO connection__from_node (connection, node, connection_capacity, connection_emergency_capacity)
SELECT name, origin, capacity, 1.2 * capacity FROM lines;
INSERT INTO connection__to_node (connection, node) SELECT name, destination FROM lines;

-- The same grid with lines that may carry 50% more in an emergency.
INSERT INTO parameter_values (class, entity, parameter, alternative, value)
SELECT 'connection__from_node', name || '__' || origin, 'connection_emergency_capacity', 'higher_ratings', 1.5 * capacity
FROM lines;
INSERT INTO scenario_alternatives (scenario, alternative, rank) VALUES ('higher_ratings', 'higher_ratings', 1);
DROP TABLE lines;
