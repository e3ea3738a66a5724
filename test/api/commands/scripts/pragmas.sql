-- describes tables and views
create table t(a integer primary key, b text collate nocase default 'x' not null, c as (a + 1), d Varchar( 3 ) as (a) stored, e "my type" default (1 + 2), f int default -1, g default current_time)
create table w(a, b, c, primary key(c desc, a, c)) without rowid
create table r(a, b, primary key(b, b, a))
create table s(a int primary key, b any) strict
create view v(x, y, z) as select a, b, 1 from t
create view casts as select a, d, cast(a as text), cast(a as int), cast(a as real), cast(a as numeric), cast(a as blob), c, (select b from t), b collate binary, +a from t
create view mixed as select a, b from t union select b, a from t
create view broken as select * from nowhere
create temp table w(z)
pragma table_info(t)
pragma table_xinfo(T)
pragma table_info(w)
pragma main.table_info = 'w'
pragma table_info(r)
pragma table_info(s)
pragma table_info(v)
pragma table_info(casts)
pragma table_info(mixed)
pragma table_info(broken)
pragma table_info(sqlite_schema)
pragma table_xinfo(json_each)
pragma table_xinfo(pragma_index_list)
pragma table_info(nowhere)
pragma table_info
pragma nowhere.table_info(t)
select * from pragma_table_list order by 1, 2
pragma main.table_list(W)

-- describes indexes and foreign keys
create table t(a references p on delete cascade, b collate nocase unique, c, foreign key(c, b) references q(x, y) on update set null match full deferrable initially deferred)
create index i on t(c desc, a + 1, b collate rtrim) where a
create table w(a, b collate nocase, c, d as (1), primary key(c desc, a)) without rowid
create index wi on w(a, b)
pragma index_list(t)
pragma index_info(i)
pragma index_xinfo(i)
pragma index_xinfo(sqlite_autoindex_t_1)
pragma index_xinfo(w)
pragma index_xinfo(wi)
pragma index_info(t)
pragma foreign_key_list(t)
pragma collation_list

-- joins pragmas as tables
create table t(a primary key, b references u)
create table u(c)
attach ':memory:' as aux
create table aux.t(z)
select m.name, p.name, p.pk from sqlite_master m join pragma_table_xinfo(m.name) p order by 1, 2
select m.name, p.name from pragma_table_info p, sqlite_master m where p.arg = m.name order by 1, 2
select m.name, f."table" from sqlite_master m left join pragma_foreign_key_list(m.name) f order by 1
select l.schema, p.name from pragma_table_list l, pragma_table_info(l.name, l.schema) p where l.name = 't' order by 1, 2
select name, arg, schema, rowid from pragma_table_info('t', 'aux')
select name from pragma_table_info where arg in ('t', 'u') order by 1
select name from pragma_table_info where schema = 'aux'
select * from pragma_table_info(null)
select * from pragma_table_info('t', 'nowhere')
select * from pragma_table_info('t', 'main', 1)
select * from pragma_user_version(1)
select * from pragma_integrity_check, pragma_quick_check('t')
select * from pragma_shrink_memory
select * from pragma_nothing_here
create view v as select name from pragma_table_info('u')
select * from v
insert into u select name from pragma_table_info('t')
create table copy as select * from pragma_index_list('t')

-- reads arguments as SQLite does
pragma user_version = 0x10
pragma user_version
pragma user_version = '12ab'
pragma user_version
pragma user_version = -3
pragma user_version
pragma user_version = 4294967297
pragma user_version
pragma temp.user_version = 2
pragma temp.user_version
pragma recursive_triggers = yes
pragma recursive_triggers
pragma recursive_triggers = 256
pragma recursive_triggers
pragma recursive_triggers(true)
pragma recursive_triggers
pragma recursive_triggers = -1
pragma recursive_triggers
pragma synchronous = extra
pragma synchronous
pragma synchronous = nonsense
pragma synchronous
pragma cache_size = -100
pragma cache_size
pragma busy_timeout = 250
pragma secure_delete = fast
pragma journal_size_limit = -7
pragma analysis_limit = 40
pragma journal_mode = wal
pragma journal_mode = off
pragma locking_mode
pragma main.locking_mode
pragma temp_store = memory
pragma temp_store
pragma nothing_here = 1
pragma case_sensitive_like = on
select 'a' like 'A'

-- keeps settings from changing inside a transaction
begin
pragma foreign_keys = on
pragma foreign_keys
pragma synchronous = off
pragma defer_foreign_keys = on
pragma defer_foreign_keys
pragma user_version = 9
rollback
pragma defer_foreign_keys
pragma user_version

-- limits and forbids writes
create table t(a)
pragma max_page_count = 1
insert into t values (zeroblob(10000))
create table u(a)
pragma max_page_count = 100
pragma query_only = on
create table u(a)
create table if not exists t(a)
create temp table u(a)
drop table t
pragma user_version = 1
analyze
vacuum
pragma query_only = off

-- checks rows and keys
create table p(a primary key)
create table c(a references p, b check(b > 0), n)
create table w(a primary key references nowhere) without rowid
insert into c values (1, 1, null), (null, 1, null)
insert into w values (1)
pragma foreign_key_check(c)
pragma foreign_key_check(w)
pragma foreign_key_check(nowhere)
select * from pragma_foreign_key_check order by 1
pragma ignore_check_constraints = on
update c set b = 0
pragma ignore_check_constraints = off
pragma integrity_check
pragma integrity_check(1)
pragma quick_check(p)
pragma integrity_check(nowhere)
delete from c

-- reads a schema that was edited by hand
create table t(a, b)
create index i on t(a)
insert into t values (1, null)
pragma writable_schema = on
update sqlite_schema set sql = 'CREATE INDEX i on t(b)' where name = 'i'
update sqlite_schema set sql = 'CREATE TABLE t(a, b not null)' where name = 't'
pragma writable_schema = reset
pragma integrity_check
reindex
pragma integrity_check
delete from t
pragma writable_schema = on
update sqlite_schema set sql = 'CREATE INDEX i on' where name = 'i'
pragma writable_schema = reset
select * from t
pragma writable_schema = on
update sqlite_schema set sql = 'CREATE INDEX j on t(a)' where name = 'i'
pragma writable_schema = reset
select * from t
pragma writable_schema = on
update sqlite_schema set sql = null where name = 'i'
pragma writable_schema = reset
select * from t
pragma writable_schema = on
update sqlite_schema set sql = 'CREATE INDEX i on t(a)' where name = 'i'
pragma writable_schema = reset
select * from t
