-- IN with NULLs and empty sets, as a value and as a filter
CREATE TABLE t(a, b)
INSERT INTO t VALUES (1, NULL), (NULL, NULL), (2, 2), (9, 3)
SELECT a IN (), a NOT IN (), a IN (1, NULL), a NOT IN (2, 3), a IN (1, 2, 3, 4, 5, NULL), a NOT IN (1, 2, 3, 4, 5, 6) FROM t
SELECT a IN (SELECT b FROM t), a NOT IN (SELECT b FROM t WHERE 0), a NOT IN (SELECT b FROM t WHERE b > 0) FROM t
SELECT a FROM t WHERE a NOT IN (SELECT b FROM t)
SELECT a FROM t WHERE NOT (a IN (b, 1))
SELECT (a, b) IN (VALUES (1, 1), (2, 2)), (a, b) NOT IN (SELECT a, NULL FROM t WHERE a = 9), (a, b) IN ((2, 2), (9, 4)) FROM t
SELECT unknown_column IN ()
SELECT count(*) IN () FROM t
SELECT a IN (SELECT a, b FROM t) FROM t
SELECT (a, b) IN (1, 2) FROM t

-- affinity in comparisons
CREATE TABLE t(i INTEGER, r REAL, x TEXT, n NUMERIC, b BLOB, u)
INSERT INTO t VALUES (1, 1, 1, 1, '1', 1)
SELECT i = '1', r = '1', x = 1, x = 1.0, n = '1.0', b = 1, u = '1', x = u, x = i, b = i, +x = 1, (x) = 1, x COLLATE nocase = 1 FROM t
SELECT i IN ('1'), '1' IN (i), x IN (1, 2), 1 IN (x), x IN (i), '1' IN (SELECT i), 1 IN (SELECT x), u IN (SELECT x), x IN (SELECT 1) FROM t
SELECT x BETWEEN 0 AND 2, 1 BETWEEN x AND x, CASE x WHEN 1 THEN 'y' END, CASE 1 WHEN x THEN 'y' END, CAST(1 AS TEXT) = 1, (SELECT x) = 1 FROM t
SELECT c = 1, d = '1', e = 1 FROM (SELECT x AS c, i AS d, x || '' AS e FROM t)
SELECT c = 1, c = '1' FROM (SELECT x AS c FROM t UNION ALL SELECT i FROM t)
SELECT typeof(c), c = '1' FROM (SELECT r AS c FROM t UNION ALL SELECT 1)
SELECT typeof(c) FROM (SELECT 1 AS c UNION ALL SELECT r FROM t)
SELECT typeof(c) FROM (SELECT r AS c FROM t UNION SELECT 2)
SELECT typeof(c) FROM (SELECT i AS c FROM t UNION SELECT 2.0)
SELECT typeof(c) FROM t, (SELECT i AS c FROM t UNION SELECT 2.0)
SELECT typeof(c) FROM t LEFT JOIN (SELECT r AS c FROM t UNION ALL SELECT 2)
WITH RECURSIVE c(v) AS (SELECT r FROM t UNION ALL SELECT 2 FROM c WHERE v < 2) SELECT typeof(v) FROM c

-- collation in comparisons, sorts and functions
CREATE TABLE t(n COLLATE nocase, b, r COLLATE rtrim)
INSERT INTO t VALUES ('a', 'A', 'a  '), ('B', 'b', 'B'), ('A', 'a', 'c')
SELECT n = b, b = n, +n = b, n || '' = b, CAST(n AS TEXT) = b, b = n COLLATE nocase, (b COLLATE nocase || '') = n, r = n, 'a' = r FROM t
SELECT n IN (b), b IN (n), b IN (SELECT n), 'b' IN (SELECT n), (SELECT n) = b, b IN ('a' COLLATE nocase), b IN ('a' COLLATE nocase, 'x') FROM t
SELECT max(n), min(n), max(b), max(b COLLATE nocase) = 'B', count(DISTINCT n), count(DISTINCT n COLLATE binary) FROM t
SELECT max(n, b), max(b, n), nullif(n, b), nullif(b, n), min('b', n) FROM t
SELECT n FROM t ORDER BY 1
SELECT n FROM t ORDER BY 1 COLLATE binary
SELECT b COLLATE nocase AS c FROM t ORDER BY c DESC
SELECT DISTINCT n FROM t
SELECT n, count(*) FROM t GROUP BY n
SELECT c = 'a' FROM (SELECT b COLLATE nocase AS c FROM t)
SELECT n FROM t UNION SELECT b FROM t
SELECT b FROM t UNION SELECT n FROM t
SELECT 'b' UNION SELECT n FROM t
SELECT n FROM t INTERSECT SELECT 'A'
SELECT n FROM t EXCEPT SELECT 'b' ORDER BY 1
SELECT n FROM t UNION SELECT b FROM t ORDER BY 1 DESC
SELECT CAST(x'410078' AS TEXT) = CAST(x'610079' AS TEXT) COLLATE nocase

-- row values
CREATE TABLE t(a, b, c)
CREATE INDEX ab ON t(a, b)
INSERT INTO t VALUES (1, 1, 'p'), (1, 2, 'q'), (2, NULL, 'r'), (NULL, 1, 's'), (2, 1, 't')
SELECT (a, b) < (2, 1), (a, b) >= (1, 2), (a, b) = (2, 1), (a, b) <> (2, 1), (a, b) IS (2, NULL), (a, b, c) > (1, 1, 'p') FROM t
SELECT c FROM t WHERE (a, b) > (1, 1) ORDER BY a, b
SELECT c FROM t WHERE (a, b) BETWEEN (1, 2) AND (2, 1)
SELECT c FROM t WHERE (a, b) = (SELECT 1, 2)
SELECT c FROM t WHERE (a, b) IN (SELECT b, a FROM t)
SELECT CASE (a, b) WHEN (1, 2) THEN 'x' WHEN (SELECT 2, 1) THEN 'y' END FROM t
SELECT (SELECT a, b) = (SELECT b, a) FROM t
SELECT (a, b) FROM t
SELECT (a, b) = 1 FROM t
SELECT (a, b) IS NULL FROM t
SELECT (a, b) + 1 FROM t
SELECT (SELECT 1, 2)
SELECT (SELECT 1, 2) = 1
SELECT c FROM t WHERE a < (SELECT * FROM (SELECT 1, 2))
SELECT c FROM t ORDER BY (a, b)
SELECT max((a, b)) FROM t

-- only what is needed is computed
CREATE TABLE t(x)
INSERT INTO t VALUES (-9223372036854775808), (1)
SELECT CASE WHEN x > 0 THEN abs(x) END, coalesce(x, abs(x)), iif(x < 0, 0, abs(x)), ifnull(1, abs(x)) FROM t
SELECT x FROM t WHERE x > 0 AND abs(x) = 1
SELECT abs(x) OR 1, abs(x) AND 0 FROM t
SELECT x > 0 AND abs(x), x < 0 OR abs(x) FROM t
SELECT count(*) FROM (SELECT abs(x) FROM t)
SELECT EXISTS (SELECT abs(x) FROM t ORDER BY abs(x))
SELECT abs(x) FROM t LIMIT 1 OFFSET 1
SELECT sum(abs(x)) FILTER (WHERE x > 0) FROM t
SELECT 1 IN (SELECT x FROM t ORDER BY abs(-9223372036854775807 - 1))
SELECT x FROM t WHERE 0 AND abs(-9223372036854775808)
SELECT count(*) FROM t ORDER BY (SELECT 1, 2)

-- literals
SELECT -9223372036854775808, 9223372036854775808, -9223372036854775809, - -9223372036854775808, -(9223372036854775808), -0, -0.0, 1e999
SELECT 0xffffffffffffffff, -0x7fffffffffffffff, 0x0000000000000000001, 1_000
SELECT 0x10000000000000000
SELECT -0x8000000000000000
SELECT -'1', -x'31', -NULL, ~'1', NOT 'a', - - 1, -+1, +'a'

-- subtypes pass between functions, and no further
CREATE TABLE t(x)
INSERT INTO t VALUES ('[1]')
SELECT json_array(json(x), +json(x), CASE WHEN 1 THEN json(x) END, coalesce(json(x), 1), (SELECT json(x)), json(x) || '', CAST(json(x) AS TEXT), likely(json(x))) FROM t
SELECT json_array(json(x) COLLATE binary) FROM t
SELECT json_array(j) FROM (SELECT json(x) AS j FROM t)
SELECT json_array((SELECT json(x) FROM t ORDER BY x + 1))
SELECT json_array((SELECT json_group_array(x) FROM t))
SELECT json_array((SELECT json_group_array(x) FROM t GROUP BY x))
SELECT json_array(value) FROM (SELECT value FROM json_each('[[1]]'))
SELECT json_group_array(value) FROM json_each('[[1]]')
SELECT json_group_array(value) FROM json_each('[[1]]') GROUP BY key
SELECT json_group_array(value) OVER (), json_group_array(json(value)) OVER () FROM json_each('[[1]]')
SELECT * FROM (SELECT +json('1') AS y) WHERE json_quote(y) = '"1"'

-- a CAST in one arm leaves the numbers of the others as they are
SELECT * FROM (SELECT CAST(4 AS REAL) UNION ALL SELECT 5)
SELECT column1, column1 = '5' FROM (VALUES (CAST(4 AS REAL)), (5))
