import { type CacheContent, readCacheFile, writeCacheFile } from './cache-file.js';

/** Where the parse cache is kept between two loads of a project. */
export interface CacheStore {
  /** A project with fewer models is read sooner than its cache. */
  readonly fewestModels: number;
  /** Fewer nodes that are new are read again sooner than the cache is written. */
  readonly fewestNew: number;
  /** Undefined unless it was written under that key. */
  read<Index>(key: string): CacheContent<Index> | undefined;
  write<Index>(key: string, content: CacheContent<Index>): void;
}

export function fileStore(path: string): CacheStore {
  return {
    fewestModels: 100,
    fewestNew: 50,
    read: (key) => readCacheFile(path, key),
    write: (key, content) => writeCacheFile(path, key, content),
  };
}

/** A store for a project that stays open. The index is kept as text, so that no two loads share a value. */
export function memoryStore(): CacheStore {
  let kept: { key: string; index: string; bytes: Buffer } | undefined;
  return {
    fewestModels: 0,
    fewestNew: 1,
    read: (key) => (kept?.key === key ? { index: JSON.parse(kept.index), bytes: kept.bytes } : undefined),
    write(key, { index, bytes }) {
      kept = { key, index: JSON.stringify(index), bytes };
    },
  };
}
