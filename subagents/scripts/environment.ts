/** The rest of the agent's environment may hold its passwords. */
const USUAL = new Set([
  ...['PATH', 'HOME', 'USER', 'LOGNAME', 'SHELL', 'TMPDIR', 'TZ', 'LANG', 'LANGUAGE'],
  ...['LD_LIBRARY_PATH', 'PYTHONPATH', 'PERL5LIB', 'JAVA_HOME'],
  ...['MIBS', 'MIBDIRS', 'SNMPCONFPATH', 'SNMP_PERSISTENT_DIR'],
]);

export function scriptEnvironment(own: NodeJS.ProcessEnv, inherit: readonly string[]): NodeJS.ProcessEnv {
  const isPassed = (name: string) => USUAL.has(name) || name.startsWith('LC_') || inherit.includes(name);
  return Object.fromEntries(Object.entries(own).filter(([name]) => isPassed(name)));
}
