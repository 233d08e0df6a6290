/** The settings that bear on storage. The rest name machines, paths and people. */
const KEPT_SETTING =
  /^spark\.(master|serializer|(app\.name)|rdd\.compress|(driver|executor)\.(memory|cores|instances)|task\.cpus|memory\..*|storage\..*|sql\.(shuffle|adaptive|inMemory).*)$/;
const DROPPED_FIELDS = new Set(['Log Urls', 'Attributes', 'modifiedConfigs', 'Driver Logs', 'Driver Attributes']);
/** What tells one job from another, and nothing of the configuration that Spark copies beside it. */
const KEPT_JOB_PROPERTY =
  /^(callSite\.\w+|spark\.sql\.execution\.(root\.)?id|spark\.job\.description|spark\.rdd\.scope.*)$/;

type Fields = Record<string, unknown>;

function only(fields: unknown, kept: RegExp): Fields {
  return Object.fromEntries(Object.entries(fields ?? {}).filter(([key]) => kept.test(key)));
}

function stripEvent(event: Fields): Fields {
  if (event.Event !== 'SparkListenerEnvironmentUpdate') return event;
  return {
    Event: event.Event,
    'JVM Information': only(event['JVM Information'], /^(Java|Scala) Version$/),
    'Spark Properties': only(event['Spark Properties'], KEPT_SETTING),
    'System Properties': {},
    'Classpath Entries': {},
  };
}

function stripField(key: string, value: unknown): unknown {
  if (DROPPED_FIELDS.has(key)) return {};
  if (key === 'Properties') return only(value, KEPT_JOB_PROPERTY);
  return key === 'User' ? 'spark' : value;
}

/** Makes the plain log of one of our own jobs fit to publish. Each of `folders` becomes /data. */
export function stripLog(log: string, folders: readonly string[]): string {
  const lines = log.split('\n').filter(Boolean);
  const stripped = lines.map((line) => `${JSON.stringify(stripEvent(JSON.parse(line)), stripField)}\n`);
  return folders.reduce((text, folder) => text.replaceAll(folder, '/data'), stripped.join(''));
}
