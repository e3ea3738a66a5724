-- each side of a join keeps its own storage class
CREATE TABLE whole(n INTEGER)
CREATE TABLE part(n REAL, note TEXT)
INSERT INTO whole VALUES (7), (8), (NULL)
INSERT INTO part VALUES (7, '7'), (0.5, '8.0'), (NULL, NULL)
SELECT whole.n, part.n FROM whole LEFT JOIN part ON whole.n = part.n
SELECT whole.n, part.n FROM part LEFT JOIN whole ON whole.n IS part.n
SELECT whole.n, note FROM whole JOIN part ON whole.n = note
SELECT * FROM whole NATURAL FULL JOIN part
SELECT * FROM whole RIGHT JOIN part USING (n)

-- outer joins
CREATE TABLE a(k, x)
CREATE TABLE b(k, y)
CREATE TABLE c(k PRIMARY KEY, z) WITHOUT ROWID
INSERT INTO a VALUES (1, 'a1'), (2, 'a2'), (NULL, 'a0')
INSERT INTO b VALUES (2, 'b2'), (3, 'b3'), (2, 'b2b')
INSERT INTO c VALUES (3, 'c3'), (4, 'c4'), (1, 'c1')
SELECT * FROM a FULL JOIN b USING (k) FULL JOIN c USING (k)
SELECT k, a.k, b.k, c.k FROM a RIGHT JOIN b USING (k) LEFT JOIN c USING (k)
SELECT a.*, b.* FROM a FULL JOIN b USING (k)
SELECT * FROM a LEFT JOIN (b JOIN c USING (k)) ON a.k + 2 = b.k
SELECT * FROM a FULL JOIN (b FULL JOIN c USING (k)) USING (k) ORDER BY 1, 3
SELECT * FROM a JOIN b ON 0 RIGHT JOIN c ON 1
SELECT * FROM a LEFT JOIN b ON a.k = 1 WHERE y IS NULL
SELECT * FROM a LEFT JOIN b ON 0 WHERE coalesce(y, 1)
SELECT * FROM a LEFT JOIN (SELECT k, 5 AS five, y IS NULL AS e FROM b) AS s USING (k)
SELECT * FROM a LEFT JOIN (SELECT 1 AS k) USING (k)
SELECT * FROM (SELECT 1 AS k, 2 AS two) RIGHT JOIN c USING (k)
SELECT * FROM a RIGHT JOIN (SELECT k FROM b UNION ALL SELECT 1) USING (k)
SELECT x, value FROM a LEFT JOIN json_each(json_array(k)) ON value > 1
SELECT x, value FROM a RIGHT JOIN json_each('[2, 5]') ON value = k
SELECT x, value FROM json_each(json_array(k)), a
SELECT count(*), b.rowid FROM a LEFT JOIN b ON 0
SELECT * FROM a LEFT JOIN b ON b.k = c.k JOIN c
SELECT * FROM a JOIN b ON b.k = c.k JOIN c
SELECT * FROM a JOIN b ON b.k = c.k RIGHT JOIN c ON 1
SELECT * FROM a JOIN b ON 1 RIGHT JOIN c USING (k)
SELECT * FROM a NATURAL JOIN b ON 1
SELECT * FROM a JOIN b USING (x)
SELECT k FROM a, b JOIN c USING (k)

-- an empty table ends a join at once
CREATE TABLE t(a)
CREATE TABLE none(a)
WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n WHERE i < 200) INSERT INTO t SELECT i FROM n
SELECT count(*) FROM t, t, t, t, t, t, none

-- rows come in the order of the index that SQLite would use
CREATE TABLE t(id INTEGER PRIMARY KEY, a INT, b TEXT, c TEXT COLLATE nocase)
INSERT INTO t VALUES (1, 3, 'x', 'ab'), (2, 1, 'y', 'AC'), (3, 2, 'x', 'aa'), (4, 1, 'w', 'b'), (5, NULL, NULL, x'6162')
CREATE INDEX by_a ON t(a, b DESC)
CREATE INDEX by_c ON t(c)
SELECT a FROM t
SELECT id FROM t
SELECT * FROM t WHERE a > 0
SELECT * FROM t WHERE a < 3
SELECT * FROM t WHERE a IN (3, 1, 1.0, '2', NULL)
SELECT * FROM t WHERE a = 3 OR a = 1
SELECT * FROM t WHERE a = 3 OR c = 'b' OR id = 2
SELECT * FROM t WHERE a IS NULL
SELECT * FROM t WHERE a IS NOT NULL
SELECT * FROM t WHERE a = 1 AND b < 'z'
SELECT * FROM t WHERE a IN (1, 2) ORDER BY a DESC, b
SELECT * FROM t WHERE c LIKE 'a%'
SELECT * FROM t WHERE id IN (4, 2, '1', 2.5)
SELECT * FROM t WHERE id > 1.5 AND id <= '4' ORDER BY id DESC
SELECT * FROM t WHERE id < 'x' AND id > NULL
SELECT * FROM t ORDER BY a DESC
SELECT * FROM t ORDER BY a NULLS LAST
SELECT * FROM t ORDER BY a, c LIMIT 2
SELECT * FROM t ORDER BY b LIMIT 3 OFFSET 1
SELECT * FROM t NOT INDEXED WHERE a > 0
SELECT * FROM t INDEXED BY by_c
SELECT DISTINCT a FROM t
SELECT a, group_concat(id) FROM t GROUP BY a
SELECT a, c FROM t GROUP BY a
SELECT min(a), c FROM t
SELECT max(a), c FROM t WHERE a < 2
PRAGMA reverse_unordered_selects = 1
SELECT * FROM t
SELECT * FROM t WHERE a IN (1, 2)
SELECT * FROM t ORDER BY b

-- a filter is tried only on rows that the join reaches
CREATE TABLE doc(k, body)
CREATE TABLE want(k)
INSERT INTO doc VALUES (1, '{"a":1}'), (2, 'not json')
INSERT INTO want VALUES (1)
SELECT (SELECT count(*) FROM doc WHERE doc.k = want.k AND body ->> 'a' > 0) FROM want
SELECT * FROM want LEFT JOIN doc ON json_valid(body) AND body ->> 'a' = want.k

-- partial and expression indexes
CREATE TABLE t(a, b)
INSERT INTO t VALUES (3, 'B'), (NULL, 'c'), (1, 'a'), (2, 'b')
CREATE INDEX some ON t(a) WHERE a IS NOT NULL
CREATE INDEX lowered ON t(lower(b))
SELECT * FROM t WHERE a > 0
SELECT * FROM t ORDER BY a
SELECT * FROM t WHERE lower(b) >= 'b'
SELECT * FROM t INDEXED BY some
SELECT count(*) FROM t INDEXED BY some
SELECT * FROM t AS l LEFT JOIN t AS r ON r.b = l.b WHERE r.a IS NULL

-- IN asks an index that already holds its values
CREATE TABLE k(id INTEGER PRIMARY KEY, n INT UNIQUE, s TEXT COLLATE nocase UNIQUE)
CREATE TABLE probe(v)
INSERT INTO probe VALUES (1), ('1'), (1.0), (2), ('A'), (NULL)
SELECT v IN (SELECT id FROM k), v IN (SELECT n FROM k), v NOT IN (SELECT s FROM k) FROM probe
INSERT INTO k VALUES (1, 1, 'a'), (3, NULL, '1')
SELECT v IN (SELECT id FROM k), v IN (SELECT n FROM k), v NOT IN (SELECT s FROM k), +v COLLATE nocase IN (SELECT s FROM k) FROM probe

-- lookups by unique keys still test every other term
CREATE TABLE a(id INTEGER PRIMARY KEY, code TEXT UNIQUE COLLATE NOCASE, n)
CREATE TABLE b(x, y, v, PRIMARY KEY (x, y)) WITHOUT ROWID
INSERT INTO a VALUES (1, 'p', 10), (2, 'q', NULL), (3, NULL, 10), (4, NULL, 10)
INSERT INTO b VALUES (10, 1, 'one'), (10, 2, 'two')
SELECT * FROM a, b WHERE id = 1 AND x = n AND y = id AND v > code
SELECT * FROM a, b WHERE code = 'P' AND x = n AND y = 2 AND id > 0 AND 1 < 2
SELECT * FROM a, b WHERE code = 'P' AND id > 1 AND x = n AND y = 2
SELECT * FROM a WHERE code = 'P' COLLATE BINARY
SELECT * FROM a WHERE id = 1 AND id = 2
SELECT * FROM a WHERE id = 1 AND 2 < 1
SELECT * FROM a WHERE id = id AND n = 10
SELECT * FROM a WHERE code IS NULL AND n = 10
SELECT * FROM b, a WHERE id = 1 AND x = n AND y = id
