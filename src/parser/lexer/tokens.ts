// The vocabulary of the grammar.
import { category, choice, keyword, token } from './token-type.ts';

// Which tokens may stand for a name depends on the place, so there are four categories of them.

/** Any name of a table, column or the like. */
export const AnyName = category('AnyName');
/** A column or function at the start of an operand, where a string is a literal. */
export const OperandName = category('OperandName', AnyName);
/** An alias without AS, a collation, or a word of a type: here a join keyword or INDEXED keeps its meaning. */
export const PlainName = category('PlainName', AnyName);
/** An identifier, or a keyword that acts as one wherever the grammar has no use for it as a keyword. */
export const Word = category('Word', OperandName, PlainName);

export const Literal = category('Literal');
/** A number as a pragma or a column's type may have it. */
export const PlainNumber = category('PlainNumber', Literal);

export const Identifier = token('Identifier', Word);
export const Text = token('Text', Literal, PlainName);
export const Blob = token('Blob', Literal);
export const Integer = token('Integer', PlainNumber);
export const Hex = token('Hex', PlainNumber);
export const Real = token('Real', PlainNumber);
/** A number with underscores in it, well placed or not. */
export const SeparatedNumber = token('SeparatedNumber', Literal);
export const Variable = token('Variable');
export const Illegal = token('Illegal');
export const EndOfInput = token('EndOfInput');

export const LeftBracket = token('LeftBracket');
export const RightBracket = token('RightBracket');
export const Comma = token('Comma');
export const Dot = token('Dot');
export const Semicolon = token('Semicolon');
export const Plus = token('Plus');
export const Minus = token('Minus');
export const Star = token('Star');
export const Slash = token('Slash');
export const Percent = token('Percent');
export const Ampersand = token('Ampersand');
export const Pipe = token('Pipe');
export const Tilde = token('Tilde');
export const ShiftLeft = token('ShiftLeft');
export const ShiftRight = token('ShiftRight');
export const Concat = token('Concat');
export const Arrow = token('Arrow');
export const LongArrow = token('LongArrow');
export const Equal = token('Equal');
export const NotEqual = token('NotEqual');
export const Less = token('Less');
export const LessOrEqual = token('LessOrEqual');
export const Greater = token('Greater');
export const GreaterOrEqual = token('GreaterOrEqual');

// Reserved words.
export const ADD = keyword('ADD');
export const ALL = keyword('ALL');
export const ALTER = keyword('ALTER');
export const AND = keyword('AND');
export const AS = keyword('AS');
export const AUTOINCREMENT = keyword('AUTOINCREMENT');
export const BETWEEN = keyword('BETWEEN');
export const CASE = keyword('CASE');
export const CHECK = keyword('CHECK');
export const COLLATE = keyword('COLLATE');
export const COMMIT = keyword('COMMIT');
export const CONSTRAINT = keyword('CONSTRAINT');
export const CREATE = keyword('CREATE');
export const DEFAULT = keyword('DEFAULT');
export const DEFERRABLE = keyword('DEFERRABLE');
export const DELETE = keyword('DELETE');
export const DISTINCT = keyword('DISTINCT');
export const DROP = keyword('DROP');
export const ELSE = keyword('ELSE');
export const ESCAPE = keyword('ESCAPE');
export const EXCEPT = keyword('EXCEPT');
export const EXISTS = keyword('EXISTS');
export const FOREIGN = keyword('FOREIGN');
export const FROM = keyword('FROM');
export const GROUP = keyword('GROUP');
export const HAVING = keyword('HAVING');
export const IN = keyword('IN');
export const INDEX = keyword('INDEX');
export const INSERT = keyword('INSERT');
export const INTERSECT = keyword('INTERSECT');
export const INTO = keyword('INTO');
export const IS = keyword('IS');
export const ISNULL = keyword('ISNULL');
export const JOIN = keyword('JOIN');
export const LIMIT = keyword('LIMIT');
export const NOT = keyword('NOT');
export const NOTHING = keyword('NOTHING');
export const NOTNULL = keyword('NOTNULL');
export const NULL = keyword('NULL', Literal);
export const ON = keyword('ON');
export const OR = keyword('OR');
export const ORDER = keyword('ORDER');
export const PRIMARY = keyword('PRIMARY');
export const REFERENCES = keyword('REFERENCES');
export const RETURNING = keyword('RETURNING');
export const SELECT = keyword('SELECT');
export const SET = keyword('SET');
export const TABLE = keyword('TABLE');
export const THEN = keyword('THEN');
export const TO = keyword('TO');
export const TRANSACTION = keyword('TRANSACTION');
export const UNION = keyword('UNION');
export const UNIQUE = keyword('UNIQUE');
export const UPDATE = keyword('UPDATE');
export const USING = keyword('USING');
export const VALUES = keyword('VALUES');
export const WHEN = keyword('WHEN');
export const WHERE = keyword('WHERE');

// Keywords only beside certain tokens; the lexer makes them identifiers elsewhere.
export const FILTER = keyword('FILTER');
export const OVER = keyword('OVER');
export const WINDOW = keyword('WINDOW');

// Keywords that can be names in most places.
export const INDEXED = keyword('INDEXED', OperandName);
export const JoinWord = keyword('CROSS FULL INNER LEFT NATURAL OUTER RIGHT', OperandName);

// Keywords that can be any name.
export const CurrentMoment = keyword('CURRENT_DATE CURRENT_TIME CURRENT_TIMESTAMP', Word);
const LikeWord = keyword('LIKE GLOB REGEXP', Word);
export const TEMP = keyword('TEMP TEMPORARY', Word);
export const ABORT = keyword('ABORT', Word);
export const ACTION = keyword('ACTION', Word);
export const AFTER = keyword('AFTER', Word);
export const ALWAYS = keyword('ALWAYS', Word);
export const ANALYZE = keyword('ANALYZE', Word);
export const ASC = keyword('ASC', Word);
export const ATTACH = keyword('ATTACH', Word);
export const BEFORE = keyword('BEFORE', Word);
export const BEGIN = keyword('BEGIN', Word);
export const BY = keyword('BY', Word);
export const CASCADE = keyword('CASCADE', Word);
export const CAST = keyword('CAST', Word);
export const COLUMN = keyword('COLUMN', Word);
export const CONFLICT = keyword('CONFLICT', Word);
export const CURRENT = keyword('CURRENT', Word);
export const DATABASE = keyword('DATABASE', Word);
export const DEFERRED = keyword('DEFERRED', Word);
export const DESC = keyword('DESC', Word);
export const DETACH = keyword('DETACH', Word);
export const DO = keyword('DO', Word);
export const EACH = keyword('EACH', Word);
export const END = keyword('END', Word);
export const EXCLUDE = keyword('EXCLUDE', Word);
export const EXCLUSIVE = keyword('EXCLUSIVE', Word);
export const EXPLAIN = keyword('EXPLAIN', Word);
export const FAIL = keyword('FAIL', Word);
export const FIRST = keyword('FIRST', Word);
export const FOLLOWING = keyword('FOLLOWING', Word);
export const FOR = keyword('FOR', Word);
export const GENERATED = keyword('GENERATED', Word);
export const GROUPS = keyword('GROUPS', Word);
export const IF = keyword('IF', Word);
export const IGNORE = keyword('IGNORE', Word);
export const IMMEDIATE = keyword('IMMEDIATE', Word);
export const INITIALLY = keyword('INITIALLY', Word);
export const INSTEAD = keyword('INSTEAD', Word);
export const KEY = keyword('KEY', Word);
export const LAST = keyword('LAST', Word);
export const MATCH = keyword('MATCH', Word);
export const MATERIALIZED = keyword('MATERIALIZED', Word);
export const NO = keyword('NO', Word);
export const NULLS = keyword('NULLS', Word);
export const OF = keyword('OF', Word);
export const OFFSET = keyword('OFFSET', Word);
export const OTHERS = keyword('OTHERS', Word);
export const PARTITION = keyword('PARTITION', Word);
export const PLAN = keyword('PLAN', Word);
export const PRAGMA = keyword('PRAGMA', Word);
export const PRECEDING = keyword('PRECEDING', Word);
export const QUERY = keyword('QUERY', Word);
export const RAISE = keyword('RAISE', Word);
export const RANGE = keyword('RANGE', Word);
export const RECURSIVE = keyword('RECURSIVE', Word);
export const REINDEX = keyword('REINDEX', Word);
export const RELEASE = keyword('RELEASE', Word);
export const RENAME = keyword('RENAME', Word);
export const REPLACE = keyword('REPLACE', Word);
export const RESTRICT = keyword('RESTRICT', Word);
export const ROLLBACK = keyword('ROLLBACK', Word);
export const ROW = keyword('ROW', Word);
export const ROWS = keyword('ROWS', Word);
export const SAVEPOINT = keyword('SAVEPOINT', Word);
export const TIES = keyword('TIES', Word);
export const TRIGGER = keyword('TRIGGER', Word);
export const UNBOUNDED = keyword('UNBOUNDED', Word);
export const VACUUM = keyword('VACUUM', Word);
export const VIEW = keyword('VIEW', Word);
export const VIRTUAL = keyword('VIRTUAL', Word);
export const WITH = keyword('WITH', Word);
export const WITHOUT = keyword('WITHOUT', Word);

export const PrefixOperator = choice('PrefixOperator', [
  [Minus, '-'],
  [Plus, '+'],
  [Tilde, '~'],
  [NOT, 'not'],
]);
export const BinaryOperator = choice('BinaryOperator', [
  [OR, 'or'],
  [AND, 'and'],
  [Equal, '='],
  [NotEqual, '!='],
  [Less, '<'],
  [LessOrEqual, '<='],
  [Greater, '>'],
  [GreaterOrEqual, '>='],
  [Ampersand, '&'],
  [Pipe, '|'],
  [ShiftLeft, '<<'],
  [ShiftRight, '>>'],
  [Plus, '+'],
  [Minus, '-'],
  [Star, '*'],
  [Slash, '/'],
  [Percent, '%'],
  [Concat, '||'],
  [Arrow, '->'],
  [LongArrow, '->>'],
]);
export const Sign = choice('Sign', [
  [Minus, '-'],
  [Plus, ''],
]);
export const LikeOperator = choice('LikeOperator', [
  [LikeWord, 'like'],
  [MATCH, 'match'],
]);
export const NullOperator = choice('NullOperator', [
  [ISNULL, 'isnull'],
  [NOTNULL, 'notnull'],
]);
export const Quantifier = choice('Quantifier', [
  [DISTINCT, 'distinct'],
  [ALL, 'all'],
]);
export const Direction = choice('Direction', [
  [ASC, 'asc'],
  [DESC, 'desc'],
]);
export const NullsPlace = choice('NullsPlace', [
  [FIRST, 'first'],
  [LAST, 'last'],
]);
export const SetOperator = choice('SetOperator', [
  [INTERSECT, 'intersect'],
  [EXCEPT, 'except'],
]);
export const FrameUnit = choice('FrameUnit', [
  [ROWS, 'rows'],
  [RANGE, 'range'],
  [GROUPS, 'groups'],
]);
export const FrameSide = choice('FrameSide', [
  [PRECEDING, 'preceding'],
  [FOLLOWING, 'following'],
]);
export const Failure = choice('Failure', [
  [ROLLBACK, 'rollback'],
  [ABORT, 'abort'],
  [FAIL, 'fail'],
]);
export const Resolution = choice('Resolution', [
  [ROLLBACK, 'rollback'],
  [ABORT, 'abort'],
  [FAIL, 'fail'],
  [IGNORE, 'ignore'],
  [REPLACE, 'replace'],
]);
export const WriteEvent = choice('WriteEvent', [
  [INSERT, 'insert'],
  [UPDATE, 'update'],
  [DELETE, 'delete'],
]);
export const CheckTime = choice('CheckTime', [
  [DEFERRED, 'deferred'],
  [IMMEDIATE, 'immediate'],
]);
export const ObjectType = choice('ObjectType', [
  [TABLE, 'table'],
  [INDEX, 'index'],
  [VIEW, 'view'],
  [TRIGGER, 'trigger'],
]);
export const Behavior = choice('Behavior', [
  [DEFERRED, 'deferred'],
  [IMMEDIATE, 'immediate'],
  [EXCLUSIVE, 'exclusive'],
]);
export const Maintenance = choice('Maintenance', [
  [ANALYZE, 'analyze'],
  [REINDEX, 'reindex'],
]);
export const CommitWord = choice('CommitWord', [
  [COMMIT, 'commit'],
  [END, 'end'],
]);
export const ReservedSetting = choice('ReservedSetting', [
  [ON, 'on'],
  [DELETE, 'delete'],
  [DEFAULT, 'default'],
]);
