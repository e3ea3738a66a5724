/** The choices that a reader makes for itself unless it is told. */
export type Setting = 'encoding' | 'separator' | 'skip' | 'pad' | 'trim';

/** What is read, and how to speak to whoever asked for it. */
export interface InputContext {
  /** The input's name in messages. */
  readonly name: string;
  /** Spells a setting as this caller's users would write it. */
  option(setting: Setting, value?: string): string;
  /** Tells of a choice that was made, or of something that deserves a look. */
  note(message: string): void;
}

export function atLine(context: InputContext, line: number, text: string): string {
  return `${context.name}, line ${line}: ${text}`;
}

/** Input that is broken, or that could be read in more than one way. */
export class InputError extends Error {
  constructor(context: InputContext, line: number, problem: string) {
    super(atLine(context, line, problem));
  }
}
