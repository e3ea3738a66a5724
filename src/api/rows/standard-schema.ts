// Validators from other libraries, through the interface that they share: https://standardschema.dev
import { SqliteError } from '../../error.ts';
import { refusePromise } from '../misuse.ts';

/** Any Standard Schema v1 validator, such as zod's, valibot's or arktype's. It must be synchronous. */
export interface StandardSchema<T> {
  readonly '~standard': { readonly types?: { readonly output: T } | undefined };
}

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

interface Validator<T> {
  validate(value: unknown): { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };
}

export function isStandardSchema(candidate: unknown): candidate is StandardSchema<unknown> {
  const standard = (candidate as { '~standard'?: Partial<Validator<unknown>> } | null | undefined)?.['~standard'];
  return typeof standard?.validate === 'function';
}

/** The error's `cause` is the validator's list of issues. */
export function validate<T>(schema: StandardSchema<T>, value: unknown): T {
  const result = refusePromise((schema['~standard'] as Validator<T>).validate(value), 'a schema');
  if (result.issues === undefined) return result.value;
  throw new SqliteError('SQLITE_MISMATCH', result.issues.map(describeIssue).join('; '), { cause: result.issues });
}

function describeIssue({ message, path = [] }: Issue): string {
  const keys = path.map((step) => String(typeof step === 'object' ? step.key : step));
  return keys.length === 0 ? message : `"${keys.join('.')}": ${message}`;
}
