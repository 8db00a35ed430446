import { inThread, pauseIfDue } from '../../project/index.js';

export interface Task {
  readonly id: string;
  /** It runs once these have gone well, and is skipped if one has not. */
  readonly needs: readonly string[];
  /** It waits for these, however they end. */
  readonly after: readonly string[];
  /** A task that does no work only hands on its place in the order, and takes no thread. */
  readonly doesWork: boolean;
}

export interface Work<T extends Task> {
  /** Resolves to whether it went well. */
  run(task: T): Promise<boolean>;
  /** `cause` is the id of the task that failed first, or undefined when the whole run was stopped. */
  skip(task: T, cause: string | undefined): void;
  isStopped(): boolean;
}

interface Slot<T> {
  readonly task: T;
  readonly followers: { readonly slot: Slot<T>; readonly isNeeded: boolean }[];
  waitingFor: number;
  /** How many working tasks stand before it, on its longest chain. */
  depth: number;
  cause?: string | undefined;
}

/** Runs tasks in order, up to `threads` at once. Of those that are ready, the shallowest goes first, as in dbt. */
export async function schedule<T extends Task>(tasks: readonly T[], threads: number, work: Work<T>): Promise<void> {
  const slots = link(tasks);
  const unblocked = slots.filter((slot) => slot.waitingFor === 0);
  const ready: Slot<T>[] = [];
  const running = new Set<Promise<void>>();
  const idleThreads: number[] = [];

  const finish = (slot: Slot<T>, cause: string | undefined): void => {
    for (const { slot: follower, isNeeded } of slot.followers) {
      if (isNeeded) follower.cause ??= cause;
      follower.depth = Math.max(follower.depth, slot.depth + Number(slot.task.doesWork));
      if (--follower.waitingFor === 0) unblocked.push(follower);
    }
  };
  const start = (slot: Slot<T>): void => {
    const thread = idleThreads.pop() ?? running.size + 1;
    const done = inThread(thread, () => work.run(slot.task)).then((wentWell) => {
      running.delete(done);
      idleThreads.push(thread);
      finish(slot, wentWell ? undefined : slot.task.id);
    });
    running.add(done);
  };

  try {
    while (unblocked.length || ready.length || running.size) {
      const slot = unblocked.pop() ?? (running.size < threads || work.isStopped() ? ready.pop() : undefined);
      if (!slot) {
        await Promise.race(running);
        // Tasks that only compute would keep Ctrl-C from being heard until all were done.
        await pauseIfDue();
      } else if (!slot.task.doesWork || slot.cause !== undefined || work.isStopped()) {
        if (slot.task.doesWork) work.skip(slot.task, slot.cause);
        finish(slot, slot.cause);
      } else if (slot.waitingFor === 0) {
        slot.waitingFor = QUEUED;
        insertInOrder(ready, slot);
      } else {
        start(slot);
      }
    }
  } finally {
    // After a fault, the others still hold connections.
    await Promise.allSettled(running);
  }
}

const QUEUED = -1;

function link<T extends Task>(tasks: readonly T[]): Slot<T>[] {
  const slots = new Map(
    tasks.map((task): [string, Slot<T>] => [task.id, { task, followers: [], waitingFor: 0, depth: 0 }]),
  );
  for (const slot of slots.values()) {
    const { needs, after } = slot.task;
    for (const [index, id] of [...needs, ...after].entries()) {
      const earlier = slots.get(id);
      if (!earlier) continue;
      earlier.followers.push({ slot, isNeeded: index < needs.length });
      slot.waitingFor += 1;
    }
  }
  return [...slots.values()];
}

/** The next to run is last. */
function insertInOrder<T extends Task>(ready: Slot<T>[], slot: Slot<T>): void {
  let [low, high] = [0, ready.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const other = ready[middle] ?? slot;
    const runsLater = other.depth === slot.depth ? other.task.id > slot.task.id : other.depth > slot.depth;
    if (runsLater) low = middle + 1;
    else high = middle;
  }
  ready.splice(low, 0, slot);
}
