-- A combined heat and power plant whose two outputs are bounded by a minimum and a maximum ratio.
-- It heats a district for a day, and sells its power. A boiler takes over when power is cheap.
--
--   gas --> chp --> power (sold)
--            \----> heat <-- boiler <-- gas
--
-- Load it with:  spinelike init db.sqlite --sample chp

INSERT INTO model (name, model_start, model_end) VALUES ('chp', '2030-01-01T00:00', '2030-01-02T00:00');

-- Gas is bought and power is sold in any amount, so only heat has a balance.
INSERT INTO node (name, balance_type) VALUES ('gas', 'none'), ('power', 'none');
INSERT INTO node (name) VALUES ('heat');

-- A group stands for the sum of its members: here, all that the plant gives.
INSERT INTO node (name, balance_type) VALUES ('products', 'none');
INSERT INTO entity_groups (class, group_name, member) VALUES ('node', 'products', 'power'), ('node', 'products', 'heat');

INSERT INTO unit (name) VALUES ('chp'), ('boiler');
INSERT INTO unit__from_node (unit, node, fuel_cost) VALUES ('chp', 'gas', 30), ('boiler', 'gas', 30);
INSERT INTO unit__to_node (unit, node, unit_capacity) VALUES
  ('chp', 'power', NULL),
  ('chp', 'heat', NULL),
  ('chp', 'products', 150),
  ('boiler', 'heat', 120);

-- The plant turns 80% of its gas into power and heat together. The boiler turns 90% into heat.
INSERT INTO unit__node__node (unit, node1, node2, fix_ratio_out_in_unit_flow)
VALUES ('chp', 'products', 'gas', 0.8), ('boiler', 'heat', 'gas', 0.9);

-- For each MW of heat it gives between 0.5 and 1.2 MW of power.
INSERT INTO unit__node__node (unit, node1, node2, min_ratio_out_out_unit_flow, max_ratio_out_out_unit_flow)
VALUES ('chp', 'power', 'heat', 0.5, 1.2);

-- The demand for heat in MW and the price of power, hour by hour. A sale is a negative cost.
WITH day (hour, heat, price) AS (VALUES
  (0, 60, 28), (1, 58, 24), (2, 57, 22), (3, 58, 22), (4, 64, 26), (5, 78, 35), (6, 98, 48), (7, 110, 72),
  (8, 106, 84), (9, 96, 70), (10, 86, 56), (11, 78, 47), (12, 72, 43), (13, 68, 40), (14, 68, 42), (15, 74, 50),
  (16, 86, 68), (17, 100, 96), (18, 104, 110), (19, 98, 88), (20, 88, 64), (21, 78, 49), (22, 70, 39), (23, 64, 31))
INSERT INTO time_series (class, entity, parameter, time, value)
SELECT 'node', 'heat', 'demand', printf('2030-01-01T%02d:00', hour), heat FROM day
UNION ALL
SELECT 'unit__to_node', 'chp__power', 'vom_cost', printf('2030-01-01T%02d:00', hour), -price FROM day;
