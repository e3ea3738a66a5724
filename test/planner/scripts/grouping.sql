-- an aggregate belongs to the innermost select whose columns it reads
CREATE TABLE t(a)
CREATE TABLE u(b)
INSERT INTO t VALUES (1), (2), (3)
INSERT INTO u VALUES (10), (20)
SELECT (SELECT sum(a) FROM u) FROM t
SELECT (SELECT sum(a + b) FROM u) FROM t
SELECT (SELECT sum(a) + sum(b) FROM u) FROM t
SELECT (SELECT count(*) FILTER (WHERE a > 1) FROM u) FROM t
SELECT (SELECT sum((SELECT a)) FROM u) FROM t
SELECT a, (SELECT b FROM u WHERE b > max(a)) FROM t
SELECT a, (SELECT max(b) FROM u WHERE b > max(a)) FROM t
SELECT (SELECT x FROM (SELECT sum(a) AS x)) FROM t
SELECT a FROM t WHERE (SELECT sum(a))
SELECT a FROM t GROUP BY a HAVING (SELECT count(a) > 0 FROM u)
SELECT a FROM t WHERE sum(a)
SELECT sum(a) FROM t WHERE sum(a)
SELECT sum(sum(a)) FROM t
SELECT a FROM t ORDER BY min(a)
SELECT a FROM t GROUP BY sum(a)
SELECT a FROM t HAVING a
SELECT count(*) FROM t HAVING a > 1
SELECT sum(a) FROM t JOIN u ON count(*)
SELECT group_concat(DISTINCT a, ',') FROM t
SELECT count(DISTINCT) FROM t
SELECT abs(a) FILTER (WHERE 1) FROM t
SELECT abs(a ORDER BY a) FROM t
SELECT count(*), max(1), sum(NULL)
SELECT count(*) WHERE 0
SELECT (VALUES (sum(a))) FROM t

-- bare columns
CREATE TABLE t(g, v, w)
INSERT INTO t VALUES (1, 5, 'a'), (1, 9, 'b'), (1.0, 1, 'c'), (2, NULL, 'd'), (2, NULL, 'e'), (1, 9, 'f')
SELECT g, w FROM t GROUP BY g
SELECT g, w, max(v) FROM t GROUP BY g
SELECT g, w, min(v), count(*) FROM t GROUP BY g
SELECT g, w, min(v), max(v) FROM t GROUP BY g
SELECT w, max(v) FILTER (WHERE w > 'b') FROM t GROUP BY g
SELECT w, count(*) FILTER (WHERE w > 'b') FROM t GROUP BY g
SELECT w, max(DISTINCT v) FROM t
SELECT w, count(*) FROM t WHERE 0
SELECT w FROM t GROUP BY g HAVING max(v)
SELECT w FROM t GROUP BY g ORDER BY min(v)
SELECT g, sum(v) FROM t GROUP BY g ORDER BY count(*) > 0 DESC
SELECT DISTINCT count(*) > 0 FROM t GROUP BY g
SELECT g + 1, (SELECT g + 1) FROM t GROUP BY g + 1 HAVING g + 1 > 2
SELECT count(*) FROM t GROUP BY NULL

-- windows put NULLs where they are asked to
CREATE TABLE t(id, v)
INSERT INTO t VALUES (1, 4), (2, NULL), (3, 2), (4, NULL), (5, 5)
SELECT id, dense_rank() OVER (ORDER BY v NULLS LAST), count(*) OVER (ORDER BY v DESC NULLS FIRST RANGE 2 PRECEDING) FROM t
SELECT id, group_concat(id) OVER (ORDER BY v NULLS LAST RANGE BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) FROM t

-- windows among other clauses
CREATE TABLE t(g, v)
INSERT INTO t VALUES ('b', 1), ('a', 3), ('b', 2), ('a', 1), ('c', 2)
SELECT g, v, row_number() OVER (ORDER BY v), rank() OVER (PARTITION BY g ORDER BY v DESC) FROM t
SELECT g, sum(v), sum(sum(v)) OVER (ORDER BY g DESC), rank() OVER (ORDER BY count(*)) FROM t GROUP BY g
SELECT g FROM t ORDER BY row_number() OVER (ORDER BY v DESC)
SELECT DISTINCT g, count(*) OVER (PARTITION BY g) FROM t LIMIT 2
SELECT sum(v) OVER b AS s FROM t WINDOW a AS (PARTITION BY g), b AS (a ORDER BY v) ORDER BY s
SELECT * FROM (SELECT g, v, sum(v) OVER (PARTITION BY g) AS s FROM t) WHERE g = 'b' AND v > 1
SELECT (SELECT sum(t.v) OVER () FROM t AS u) FROM t
SELECT sum((SELECT max(u.v) FROM t AS u WHERE u.g = t.g)) OVER (ORDER BY (SELECT g)) FROM t
SELECT count(*) OVER (), max(v) FROM t
SELECT sum(v) OVER (ORDER BY 1), sum(v) OVER (PARTITION BY 2) FROM t
SELECT row_number() OVER (), count(*) OVER ()
SELECT v FROM t WHERE rank() OVER ()
SELECT rank() OVER () AS r FROM t WHERE r
SELECT rank() OVER () AS r FROM t ORDER BY (SELECT r)
SELECT rank() OVER () FROM t GROUP BY 1
SELECT v FROM t GROUP BY rank() OVER ()
SELECT sum(rank() OVER ()) FROM t
SELECT sum(rank() OVER ()) OVER () FROM t
SELECT rank() FROM t
SELECT abs(v) OVER () FROM t
SELECT sum(v) OVER w FROM t
SELECT sum(v) OVER (ROWS v PRECEDING) FROM t
SELECT sum(v) OVER (RANGE 1 PRECEDING) FROM t
SELECT rank() OVER (RANGE 1 PRECEDING) FROM t
SELECT sum(v) OVER (w ORDER BY g) FROM t WINDOW w AS (ORDER BY v)
SELECT ntile((SELECT sum(v))) OVER (ORDER BY v) FROM t
SELECT g FROM t UNION SELECT v FROM t ORDER BY rank() OVER ()

-- compounds
CREATE TABLE t(a, b)
INSERT INTO t VALUES (2, 'x'), (1, 'y'), (1.0, 'x'), (NULL, 'z'), (NULL, 'z')
SELECT a FROM t UNION SELECT 2.0
SELECT 2.0 UNION SELECT a FROM t
SELECT a FROM t INTERSECT SELECT 1.0 UNION ALL SELECT 0
SELECT a FROM t EXCEPT SELECT 2 EXCEPT SELECT NULL UNION SELECT 7
SELECT a FROM t UNION ALL SELECT b FROM t LIMIT 3 OFFSET 4
SELECT a, b FROM t UNION ALL SELECT b, a FROM t ORDER BY b, 1 DESC
SELECT a + 1 FROM t UNION SELECT b AS c FROM t ORDER BY c DESC, a + 1
SELECT a, b FROM t UNION SELECT 0, 'x' ORDER BY 2 DESC
SELECT a FROM t UNION SELECT 1 ORDER BY b
SELECT a FROM t UNION SELECT 1 ORDER BY t.a
SELECT a FROM t UNION SELECT 1, 2
SELECT 1, 2 UNION VALUES (1)
SELECT (SELECT 3 UNION SELECT 1), (SELECT 3 UNION ALL SELECT 1), EXISTS (SELECT 1 EXCEPT SELECT 1)
SELECT * FROM (SELECT a FROM t ORDER BY a DESC LIMIT 2) UNION ALL SELECT * FROM (SELECT b FROM t ORDER BY b)
SELECT count(*) FROM (SELECT a, b FROM t UNION SELECT 1, 'y') WHERE a = 1

-- LIMIT and OFFSET
CREATE TABLE t(a)
INSERT INTO t VALUES (3), (1), (2), (1)
SELECT a FROM t LIMIT -1 OFFSET 2
SELECT a FROM t ORDER BY a LIMIT '2' OFFSET -5
SELECT a FROM t ORDER BY a LIMIT 9223372036854775807 OFFSET 1
SELECT DISTINCT a FROM t LIMIT 2.0 OFFSET (SELECT 1)
SELECT a FROM t LIMIT 1.5
SELECT a FROM t LIMIT NULL
SELECT a FROM t LIMIT 1 OFFSET 'x'
SELECT a FROM t LIMIT 0 OFFSET 'x'
SELECT (SELECT a FROM t LIMIT 0), (SELECT a FROM t ORDER BY a DESC LIMIT 5 OFFSET 1), EXISTS (SELECT 1 FROM t LIMIT 1 OFFSET 4)
SELECT (SELECT a FROM t LIMIT 1.5), (SELECT a FROM t LIMIT 'x')
SELECT * FROM (SELECT a FROM t LIMIT 3) WHERE a < 3 LIMIT 5 OFFSET 1
SELECT group_concat(a) FROM (SELECT a FROM t ORDER BY a)
SELECT * FROM (SELECT a FROM t ORDER BY a DESC) LIMIT 2
SELECT * FROM (SELECT a FROM t ORDER BY a DESC), (SELECT 1)

-- count(*) may use an index only if that has every row
CREATE TABLE t(a INT, b INT, wide TEXT)
CREATE INDEX some ON t(a) WHERE a > 1
INSERT INTO t VALUES (1, NULL, ''), (2, NULL, ''), (NULL, 3, '')
SELECT count(*) FROM t
CREATE INDEX every ON t(b)
SELECT count(*) FROM t
SELECT count(*) FROM t NOT INDEXED

-- long joined texts, whole and in a sliding frame
CREATE TABLE t(i, s)
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 40) INSERT INTO t SELECT i, printf('%.*c😀', i * 3, char(64 + i)) FROM n
SELECT group_concat(s, ';'), json_group_array(s), json_group_object(i, s) FROM t
SELECT group_concat(s) OVER w, json_group_array(s) OVER w FROM t WINDOW w AS (ORDER BY i ROWS 12 PRECEDING)

-- labels of json_object that change from row to row
CREATE TABLE t(i, label)
INSERT INTO t VALUES (1, 'a'), (2, 'a'), (3, 'b"'), (4, 'a'), (5, 5)
SELECT json_object(label, i, 'k', json_object(), label || 'x', json_array()) FROM t WHERE i < 5
SELECT json_object('k', 1, label, i) FROM t
