// json_each and json_tree, and their jsonb_ forms.
import { readInteger } from '../../storage/value/number-text.ts';
import type { Value } from '../../storage/value/value.ts';
import type { Argument, FunctionEnvironment } from '../functions/definition.ts';
import { ARRAY, elementEnd, kindAt, payloadStart, typeNameAt } from '../functions/json/jsonb.ts';
import { findElement, findEntry, type JsonPath, NOT_FOUND, parsePath } from '../functions/json/path.ts';
import { payloadText } from '../functions/json/strings.ts';
import { atomAt, isContainerAt, type JsonFormat, readDocument, valueAt } from '../functions/json/values.ts';
import { findArguments } from './arguments.ts';
import type { ScanPlan, ScanRequest, VirtualColumn, VirtualCursor, VirtualTableModule } from './module.ts';

const COLUMNS: readonly VirtualColumn[] = [
  ...['key', 'value', 'type', 'atom', 'id', 'parent', 'fullkey', 'path'].map((name) => ({ name })),
  { name: 'json', hidden: true },
  { name: 'root', hidden: true },
];
const JSON_COLUMN = 8;
const ROOT_COLUMN = 9;

const NO_ROWS: VirtualCursor = { next: () => false, column: () => null, rowid: () => 0, close: () => {} };

/** A container whose children are being visited. */
interface Level {
  readonly id: number;
  readonly isArray: boolean;
  readonly end: number;
  readonly fullKey: string;
  /** That of the current child. */
  index: number;
}

interface Walk {
  readonly environment: FunctionEnvironment;
  readonly format: JsonFormat;
  readonly isRecursive: boolean;
  readonly document: Value;
  readonly json: Uint8Array;
  readonly path: JsonPath;
}

class JsonCursor implements VirtualCursor {
  private readonly walk: Walk;
  private readonly levels: Level[] = [];
  /** The container of the current row; undefined on the row for the root itself. */
  private level: Level | undefined = undefined;
  /** The offset of the current row's label if it has one, and otherwise of its element. */
  private id: number;
  private element: number;
  private row = -1;

  constructor(walk: Walk, root: number) {
    const { json, path } = walk;
    const count = path.steps.length;
    this.walk = walk;
    this.element = root;
    this.id = count === 0 ? 0 : findEntry(json, findElement(json, path, count - 1), path, path.steps[count - 1]);
  }

  next(): boolean {
    const { json, isRecursive } = this.walk;
    const isContainer = isContainerAt(json, this.element);
    if (++this.row === 0 && (isRecursive || !isContainer)) return true;
    let at = elementEnd(json, this.element);
    if (isContainer && (isRecursive || this.row === 0)) {
      const isArray = kindAt(json, this.element) === ARRAY;
      this.levels.push({ id: this.id, isArray, end: at, fullKey: this.fullKey(), index: -1 });
      at = payloadStart(json, this.element);
    }
    const { levels } = this;
    while (levels.length > 0 && at >= levels[levels.length - 1].end) levels.pop();
    if (levels.length === 0) return false;
    this.level = levels[levels.length - 1];
    this.level.index++;
    this.id = at;
    this.element = this.level.isArray ? at : elementEnd(json, at, json.length - 1);
    return true;
  }

  column(index: number): Argument {
    const { environment, json, format, isRecursive, path } = this.walk;
    switch (COLUMNS[index].name) {
      case 'key':
        if (this.level === undefined) return isRecursive ? this.keyOfRoot() : null;
        return this.level.isArray ? this.level.index : atomAt(json, this.id);
      case 'value':
        return valueAt(environment, json, this.element, format);
      case 'type':
        return typeNameAt(json, this.element);
      case 'atom':
        return isContainerAt(json, this.element) ? null : atomAt(json, this.element);
      case 'id':
        return this.id;
      case 'parent':
        return isRecursive ? (this.level?.id ?? null) : null;
      case 'fullkey':
        return this.fullKey();
      case 'path':
        return this.level?.fullKey ?? (isRecursive ? path.text.slice(0, this.parentPathLength()) : path.text);
      case 'json':
        return this.walk.document;
      default:
        return path.text;
    }
  }

  rowid(): number {
    return this.row;
  }

  close(): void {}

  /** SQLite finds the root's parent only where the root is its first child, and otherwise takes it to be `$`. */
  private parentPathLength(): number {
    const { json, path } = this.walk;
    const count = path.steps.length - 1;
    return count > 0 && payloadStart(json, findElement(json, path, count)) === this.id ? path.stepStarts[count] : 1;
  }

  /** Read from the text of the path after that of the parent. */
  private keyOfRoot(): Value {
    const rest = this.walk.path.text.slice(this.parentPathLength());
    if (rest === '') return null;
    if (rest[0] === '[') return readInteger(rest.slice(1));
    return rest[1] === '"' ? rest.slice(2, -1) : rest.slice(1);
  }

  private fullKey(): string {
    const { level } = this;
    if (level === undefined) return this.walk.path.text;
    if (level.isArray) return `${level.fullKey}[${level.index}]`;
    const label = payloadText(this.walk.json, this.id);
    return /^[a-z][a-z\d]*$/i.test(label) ? `${level.fullKey}.${label}` : `${level.fullKey}."${label}"`;
  }
}

function planWalk(request: ScanRequest, format: JsonFormat, isRecursive: boolean): ScanPlan | undefined {
  const positions = findArguments(request, [JSON_COLUMN, ROOT_COLUMN]);
  if (positions === undefined) return undefined;
  const uses = positions[0] < 0 ? [] : positions.filter((position) => position >= 0);
  const [order] = request.orderBy;
  let path = parsePath('$');
  const open = ([document = null, root = '$']: readonly Value[], environment: FunctionEnvironment): VirtualCursor => {
    if (document === null) return NO_ROWS;
    const json = readDocument(environment, document);
    if (path.source !== root) path = parsePath(root);
    const at = root === null ? NOT_FOUND : findElement(json, path);
    return at === NOT_FOUND ? NO_ROWS : new JsonCursor({ environment, format, isRecursive, document, json, path }, at);
  };
  return { uses, enforces: uses, isOrdered: order?.column === -1 && !order.descending, estimatedRows: 25, open };
}

export function jsonWalkModule(format: JsonFormat, isRecursive: boolean): VirtualTableModule {
  return {
    isEponymous: true,
    isCreatable: false,
    innocuous: true,
    connect: () => ({
      columns: COLUMNS,
      returnsSubtypes: true,
      plan: (request) => planWalk(request, format, isRecursive),
    }),
  };
}
