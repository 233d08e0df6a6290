CACHE TABLE keyed AS SELECT id, reflect('java.util.UUID', 'randomUUID') AS key FROM range(10);
CREATE TABLE first USING parquet AS SELECT * FROM keyed;
INSERT OVERWRITE DIRECTORY 'result' USING csv SELECT count(*) FROM first JOIN keyed USING (key);
