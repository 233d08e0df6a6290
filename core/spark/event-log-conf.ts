import { pathToFileURL } from 'node:url';

/** The settings that make a run write one plain event log into a folder of its own. */
export function plainEventLogConf(folder: string): Record<string, string> {
  return {
    'spark.eventLog.enabled': 'true',
    // Spark takes a text that is no valid URI, as one with a space is not, for a relative path.
    'spark.eventLog.dir': pathToFileURL(folder).href,
    'spark.eventLog.compress': 'false',
    'spark.eventLog.rolling.enabled': 'false',
  };
}
