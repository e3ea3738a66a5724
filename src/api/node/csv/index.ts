import type { Extension } from '../../../index.ts';
import { csvModule } from './table.ts';

/**
 * Adds the `csv` module, whose tables read a file of separated values as they are queried. Where it has to make a
 * choice about a file, such as passing over a title, it says so in a process warning.
 *
 * @example
 * db.loadExtension(csv);
 * db.execute("CREATE VIRTUAL TABLE temp.people USING csv(filename='people.csv', header=yes)");
 */
export const csv: Extension = (db) => {
  db.createModule(
    'csv',
    csvModule((message) => process.emitWarning(message, 'CsvWarning')),
  );
};
