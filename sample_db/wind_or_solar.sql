-- An island builds wind and solar to save diesel. MGA finds how little and how much wind costs at most 5% more.
--
-- Load it with:  spinelike init db.sqlite --sample wind_or_solar

INSERT INTO model (name, model_start, model_end, model_algorithm, max_mga_slack)
VALUES ('island', '2030-06-01', '2030-06-02', 'mga_algorithm', 0.05);

-- One day in four steps stands for the year.
INSERT INTO temporal_block (name, resolution, weight) VALUES ('day', '6h', 365);
INSERT INTO model__default_temporal_block (model, temporal_block) VALUES ('island', 'day');

INSERT INTO node (name) VALUES ('power');
INSERT INTO unit (name) VALUES ('diesel');
-- Candidates come in units of 1 MW, and their costs are annuities.
INSERT INTO unit (name, candidate_units, unit_investment_cost) VALUES ('wind', 500, 230000), ('solar', 500, 60000);
INSERT INTO unit__to_node (unit, node, unit_capacity, vom_cost) VALUES
  ('diesel', 'power', 100, 120), ('wind', 'power', 1, NULL), ('solar', 'power', 1, NULL);

CREATE TEMP TABLE steps (time, demand, wind, solar);
INSERT INTO steps VALUES
  ('2030-06-01T00:00', 30, 0.5, 0), ('2030-06-01T06:00', 50, 0.3, 0.3),
  ('2030-06-01T12:00', 60, 0.2, 0.6), ('2030-06-01T18:00', 50, 0.4, 0.05);
INSERT INTO time_series (class, entity, parameter, time, value)
SELECT 'node', 'power', 'demand', time, demand FROM steps
UNION ALL SELECT 'unit', 'wind', 'unit_availability_factor', time, wind FROM steps
UNION ALL SELECT 'unit', 'solar', 'unit_availability_factor', time, solar FROM steps;
DROP TABLE steps;

-- The first further solution builds the least wind, and the second the most.
UPDATE unit SET units_invested_mga = 'true', units_invested_mga_weight = '[-1, 1]' WHERE name = 'wind';
