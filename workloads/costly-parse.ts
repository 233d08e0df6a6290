import type { Context, Workload, WorkloadRun } from '../harness/engine/index.js';
import { sourcePath, writeSource } from './support/data-file.js';
import { eachPass, total } from './support/passes.js';
import { draw, drawPopular, word } from './support/random.js';

interface Request {
  client: string;
  path: string;
  parameters: number;
  status: number;
  bytes: number;
  agent: string;
}

const REQUEST = /^(\S+) \S+ \S+ \[[^\]]+\] "[A-Z]+ ([^?\s]+)\?(\S*) [^"]+" (\d{3}) (\d+) "([^"]*)"$/;

function accessLine(seed: number, index: number): string {
  const pick = (field: number, limit: number): number => draw(seed, index, field, limit);
  const name = (field: number): string => word(drawPopular(seed, index, field, 5000));
  const client = `192.0.2.${pick(0, 255)}`;
  const target = `/${name(1)}/${name(2)}?q=${name(3)}%20${name(4)}&page=${pick(5, 50)}&from=%2F${name(6)}`;
  const status = pick(7, 10) === 0 ? 500 + pick(8, 4) : 200;
  const agent = `Browser/${pick(9, 120)}.0 (${name(10)})`;
  return `${client} - - [30/Dec/2011:00:00:00 +0000] "GET ${target} HTTP/1.1" ${status} ${pick(11, 90_000)} "${agent}"`;
}

function parseRequest(line: string): Request {
  const [, client = '', path = '', query = '', status, bytes, agent = ''] = REQUEST.exec(line) ?? [];
  let parameters = 0;
  for (const parameter of query.split('&')) parameters += decodeURIComponent(parameter).length;
  return { client, path, parameters, status: Number(status), bytes: Number(bytes), agent };
}

export default {
  description: 'Parses an access log with a regular expression, and keeps the one request in ten that failed.',
  defaultSize: 300_000,
  readsInput: false,
  prepare: (setup) => writeSource(setup, accessLine),
  run(context: Context, run: WorkloadRun): Promise<number[]> {
    const failures = context
      .textFile(sourcePath(run), run.partitions)
      .map(parseRequest)
      .filter((request) => request.status >= 500)
      .persist(run.level);
    return eachPass(run.passes, (pass) =>
      total(failures, (sum, { status, bytes, parameters, path }) =>
        status === 500 + (pass % 4) ? sum + bytes + parameters + path.length : sum,
      ),
    );
  },
} satisfies Workload;
