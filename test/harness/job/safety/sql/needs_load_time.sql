CACHE TABLE loaded AS SELECT id, current_timestamp() AS at FROM range(10);
CREATE TABLE first USING parquet AS SELECT * FROM loaded;
INSERT OVERWRITE DIRECTORY 'result' USING csv SELECT count(*) FROM first JOIN loaded USING (id, at);
