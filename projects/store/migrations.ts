/** "PnDk", in the file's header. */
export const APPLICATION_ID = 0x506e446b;

/** The script at index n takes a file from format version n to n + 1. A released script never changes. */
export const migrations: readonly string[] = [
  `CREATE TABLE items (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    folder TEXT NOT NULL,
    position REAL NOT NULL,
    tags TEXT NOT NULL,
    starred INTEGER NOT NULL,
    note TEXT NOT NULL,
    body TEXT NOT NULL
  ) STRICT;
  CREATE TABLE tables (id TEXT PRIMARY KEY, rows INTEGER NOT NULL, columns TEXT NOT NULL) STRICT;
  CREATE TABLE columns (id TEXT PRIMARY KEY, header TEXT NOT NULL) STRICT;
  CREATE TABLE chunks (
    column_id TEXT NOT NULL,
    place INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    PRIMARY KEY (column_id, place)
  ) STRICT;
  CREATE TABLE results (key TEXT PRIMARY KEY, body TEXT NOT NULL) STRICT;
  CREATE TABLE runs (
    item TEXT NOT NULL,
    key TEXT NOT NULL,
    finished TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (item, key)
  ) STRICT;
  CREATE INDEX runs_by_key ON runs (key);`,
];
