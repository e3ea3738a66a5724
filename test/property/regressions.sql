-- IN with one item that is not constant takes the collation of its left side
CREATE TABLE t(id INT)
INSERT INTO t VALUES (0)
SELECT 'INTEGER' IN (typeof(id) COLLATE NOCASE), 'A' IN ('a' COLLATE NOCASE) FROM t

-- beside max, a GROUP BY column comes from the row with the maximum
CREATE TABLE t(id INT, b)
INSERT INTO t VALUES (0, 0.0), (4, 0)
SELECT max(id), b FROM t GROUP BY b

-- giving old orphans a parent does not excuse a new orphan
PRAGMA foreign_keys = OFF
CREATE TABLE p(id INT PRIMARY KEY, a REFERENCES p(id))
CREATE TABLE c(b REFERENCES p(id))
INSERT INTO c VALUES (0), (0), (0)
PRAGMA foreign_keys = ON
INSERT INTO p VALUES (0, 1), (7, NULL)
SELECT * FROM p

-- the excluded row has no affinities yet when the conflict is on the rowid
CREATE TABLE t(id INTEGER PRIMARY KEY, a, b REAL, c TEXT, d NUMERIC DEFAULT 0.0)
INSERT INTO t VALUES (0, 0, 0, 0, 0)
INSERT INTO t(id, c) VALUES (0, 0) ON CONFLICT DO UPDATE SET a = typeof(excluded.c) RETURNING a
INSERT INTO t(id) VALUES (0) ON CONFLICT DO UPDATE SET a = excluded.d RETURNING a
