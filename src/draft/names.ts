import type { Session } from '../session/index.js';
import { WarehouseError } from '../warehouse/index.js';

/** Leaves room for a suffix within the 63 bytes of the strictest warehouse. */
const MOST_BYTES = 48;

/** Hands out names that differ from each other and from those taken, whatever their case. */
export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set([...taken].map((name) => name.toLowerCase()));
  }

  /** The first of the choices that is free, else the last with a number. */
  claim(...choices: string[]): string {
    const short = choices.map(shortened);
    let name = short.find((each) => !this.#taken.has(each));
    for (let number = 2; !name || this.#taken.has(name); number++) name = `${short.at(-1)}_${number}`;
    this.#taken.add(name);
    return name;
  }
}

function shortened(name: string): string {
  const letters = [...name].slice(0, MOST_BYTES);
  while (Buffer.byteLength(letters.join('')) > MOST_BYTES) letters.pop();
  return letters.join('');
}

export function isPlain(name: string): boolean {
  return /^[\p{Ll}\p{Lo}_][\p{Ll}\p{Lo}\p{N}_]*$/u.test(name);
}

/** The plain names that the warehouse does not read as a column without quotes, such as `order` or `user`. */
export async function reservedAmong(session: Session, names: readonly string[]): Promise<string[]> {
  if (!names.length) return [];
  const given = names.map((name) => `7 as ${session.dialect.identifier(name)}`);
  const read = names.map((name) => `${name} as ${name}`);
  try {
    const { rows } = await session.query(`select ${read.join(', ')} from (select ${given.join(', ')}) as probe`);
    return names.filter((_, index) => Number(rows[0]?.[index]) !== 7);
  } catch (error) {
    if (!(error instanceof WarehouseError) || error.details.isLost) throw error;
    if (names.length === 1) return [...names];
    const half = names.length >> 1;
    return [
      ...(await reservedAmong(session, names.slice(0, half))),
      ...(await reservedAmong(session, names.slice(half))),
    ];
  }
}
