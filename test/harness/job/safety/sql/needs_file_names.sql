CREATE TABLE facts USING parquet AS SELECT id FROM range(10);
CACHE TABLE facts;
INSERT OVERWRITE DIRECTORY 'result' USING csv SELECT count(*) FROM (SELECT input_file_name() AS file FROM facts) WHERE file = '';
