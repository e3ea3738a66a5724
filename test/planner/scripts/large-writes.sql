-- index keys of a megabyte that differ only at their end
CREATE TABLE note(title TEXT PRIMARY KEY, n) WITHOUT ROWID
CREATE UNIQUE INDEX backwards ON note(title DESC, n)
INSERT INTO note SELECT hex(zeroblob(500000)) || column1, column1 FROM (VALUES (4), (1), (3), (5), (2))
INSERT INTO note VALUES (hex(zeroblob(500000)) || 5, 0)
DELETE FROM note WHERE n % 2 = 0
SELECT n, length(title) FROM note WHERE title > hex(zeroblob(500000)) || 1 ORDER BY title DESC
PRAGMA integrity_check

-- an upsert that gives its row another rowid moves the row's index entries too
CREATE TABLE stock(id INTEGER PRIMARY KEY, sku UNIQUE, shelf)
CREATE INDEX on_shelf ON stock(shelf)
INSERT INTO stock VALUES (10, 'bolt', 'A'), (20, 'nut', 'A')
INSERT INTO stock VALUES (30, 'bolt', 'B') ON CONFLICT (sku) DO UPDATE SET id = id + excluded.id
INSERT INTO stock VALUES (40, 'nut', 'C') ON CONFLICT (sku) DO UPDATE SET id = excluded.id
SELECT id, sku FROM stock WHERE shelf = 'A'
PRAGMA integrity_check
