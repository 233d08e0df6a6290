CREATE TABLE facts USING parquet AS SELECT id, id % 3 AS kind FROM range(100);
CACHE TABLE kinds AS SELECT kind, sum(id) AS total FROM facts GROUP BY kind;
INSERT OVERWRITE DIRECTORY 'result' USING csv SELECT sum(total) FROM kinds;
