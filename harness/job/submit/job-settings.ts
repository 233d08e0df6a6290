import { plainEventLogConf } from '../../../core/spark/event-log-conf.js';

export const LEVEL_VARIABLE = 'STORAGE_LEVEL';

/** Without these, spark-submit may return as soon as a driver on the cluster has started. */
export const WAIT_FOR_DRIVER = {
  'spark.yarn.submit.waitAppCompletion': 'true',
  'spark.kubernetes.submission.waitAppCompletion': 'true',
  'spark.standalone.submit.waitAppCompletion': 'true',
};

/** The settings that make a run write one plain event log into a folder of its own. */
export function eventLogSettings(logDirectory: string): Record<string, string> {
  return {
    ...plainEventLogConf(logDirectory),
    'spark.eventLog.logBlockUpdates.enabled': 'true',
    'spark.eventLog.excludedPatterns': '',
  };
}

/** What a sweep adds to the user's command. */
export function addedSettings(logDirectory: string, level: string, driverIsRemote: boolean): Record<string, string> {
  // Polling puts each JVM's running total of GC time in the log.
  const settings = { ...eventLogSettings(logDirectory), 'spark.executor.metrics.pollingInterval': '100ms' };
  if (!driverIsRemote) return settings;
  return {
    ...settings,
    [`spark.yarn.appMasterEnv.${LEVEL_VARIABLE}`]: level,
    [`spark.kubernetes.driverEnv.${LEVEL_VARIABLE}`]: level,
    ...WAIT_FOR_DRIVER,
  };
}
