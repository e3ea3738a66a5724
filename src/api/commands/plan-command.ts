import type { SchemaStatement } from '../../parser/syntax/schema.ts';
import type { Command as CommandStatement, ParsedStatement } from '../../parser/syntax/statement.ts';
import type { Plan } from '../../planner/plan.ts';
import { alterTable } from './alter-table.ts';
import { analyze } from './analyze.ts';
import { attach, detach } from './attach.ts';
import { type Command, commandPlan } from './command-plan.ts';
import { createIndex, createRelation, createTableAs, createTrigger } from './create.ts';
import { drop } from './drop.ts';
import type { CommandHost } from './host.ts';
import { pragma } from './pragmas/pragma.ts';
import { reindex } from './reindex.ts';
import { vacuum } from './vacuum.ts';

const ENDS_IN_QUOTE = /['"`\]]\s*\)?$/;

/** Plans any statement but a query, a write or transaction control. */
export function planCommand(parsed: ParsedStatement, host: CommandHost): Plan {
  const statement = parsed.statement as SchemaStatement | CommandStatement;
  return commandPlan(host, statement.kind, prepare(host, statement, parsed));
}

function prepare(host: CommandHost, statement: SchemaStatement | CommandStatement, parsed: ParsedStatement): Command {
  // Most pragmas must work on a file that is locked, or whose schema cannot be read.
  if (statement.kind === 'pragma')
    return pragma(host, statement, ENDS_IN_QUOTE.test(parsed.sql.slice(0, statement.end)));
  host.schemas.ensureLoaded();
  switch (statement.kind) {
    case 'createTable':
    case 'createView':
    case 'createVirtualTable':
      return createRelation(host, statement, parsed);
    case 'createTableAs':
      return createTableAs(host, statement, parsed);
    case 'createIndex':
      return createIndex(host, statement, parsed.sql);
    case 'createTrigger':
      return createTrigger(host, statement, parsed.sql);
    case 'drop':
      return drop(host, statement);
    case 'alterTable':
      return alterTable(host, statement, parsed.sql);
    case 'attach':
      return attach(host, statement);
    case 'detach':
      return detach(host, statement);
    case 'vacuum':
      return vacuum(host, statement);
    case 'analyze':
      return analyze(host, statement);
    case 'reindex':
      return reindex(host, statement);
  }
}
