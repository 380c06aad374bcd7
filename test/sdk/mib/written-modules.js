import { formatDiagnostic, MibCompiler } from '../../../sdk/mib/compiler.js';

export const ACME = '1.3.6.1.4.1.32473';

const IMPORTS = 'OBJECT-TYPE, Integer32, enterprises FROM SNMPv2-SMI';

/** The body begins on line 2. */
export const moduleText = (body, { name = 'ACME-MIB', imports = '' } = {}) =>
  `${name} DEFINITIONS ::= BEGIN IMPORTS ${IMPORTS} ${imports}; acme OBJECT IDENTIFIER ::= { enterprises 32473 }\n${body}\nEND\n`;

export const node = (name, oid) => `${name} OBJECT IDENTIFIER ::= { ${oid} }`;

export const object = (name, oid, { syntax = 'Integer32', text = '"Text."', more = '' } = {}) =>
  `${name} OBJECT-TYPE SYNTAX ${syntax} MAX-ACCESS read-only STATUS current DESCRIPTION ${text} ${more}\n::= { ${oid} }`;

/** `oids` leaves out `acme`, and has what is below it as `.1.2`. */
export function summary({ modules, diagnostics, hasAllOids }) {
  const all = modules.flatMap((module) => module.nodes).filter(({ name }) => name !== 'acme');
  return {
    nodes: Object.fromEntries(all.map((each) => [each.name, each])),
    oids: Object.fromEntries(all.map(({ name, oid }) => [name, oid.join('.').replace(ACME, '')])),
    messages: diagnostics.map((each) => formatDiagnostic(each).replace(/^.*?\.mib:/, '')),
    hasAllOids,
  };
}

export const compileText = (text) => summary(new MibCompiler().compileText(text, '/nowhere/acme.mib'));

export const compileBody = (body, options) => compileText(moduleText(body, options));
