/** What a refusal says, as plain data that can cross between threads. */
export interface ProblemData {
  status: number;
  /** The cause and the remedy, in sentences for the user. */
  detail: string;
  /** The option that would resolve it, so that a form can ask: `width`, `encoding` or `token`. */
  needs?: string | undefined;
}

/** A refusal of the user's input. Routes answer it as RFC 9457 problem+json. */
export class Problem extends Error implements ProblemData {
  override readonly name = 'Problem';

  constructor(
    readonly status: number,
    readonly detail: string,
    readonly needs?: string,
  ) {
    super(detail);
  }
}
