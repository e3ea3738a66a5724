-- attaches and detaches
attach ':memory:' as aux
attach database '' as 'a' || 'b'
attach ':memory:' as AUX
attach ':memory:' as Main
attach ':memory:' as temp
attach nothing_here.x as y
attach ':memory:' as __proto__
create table aux.t(a)
create table ab.t(a)
create table __proto__.u(a)
insert into t values (1)
insert into ab.t values (2)
create temp trigger g after insert on aux.t begin select 1; end
begin
attach ':memory:' as late
select * from t
detach aux
detach late
commit
detach aux
select * from t, u
insert into u values (3)
detach aux
detach main
detach temp
drop trigger g
select seq, name from pragma_database_list

-- vacuums
create table gaps(a)
create view v as select 1
create table keyed(id integer primary key autoincrement, b unique)
create index late on keyed(b desc, id)
create table w(a primary key, b) without rowid
create trigger g after insert on gaps begin select 1; end
create table indexed_gaps(a unique)
insert into gaps(rowid, a) values (5, cast(x'c328' as text)), (9, zeroblob(20000))
insert into indexed_gaps(rowid, a) values (7, 1)
insert into keyed(b) values (1), (2)
insert into w values (1, zeroblob(20000)), (2, 2)
delete from w where a = 1
pragma user_version = 5
pragma application_id = -6
begin
vacuum
commit
vacuum nowhere
vacuum temp
vacuum into 5
vacuum into nothing_here
vacuum into ':memory:'
vacuum
select rowid, hex(substr(cast(a as blob), 1, 2)) from gaps
select rowid, * from indexed_gaps
select * from sqlite_sequence, pragma_user_version, pragma_application_id, pragma_freelist_count, pragma_schema_version

-- changes auto-vacuum only by a vacuum
create table t(a)
insert into t values (zeroblob(50000))
pragma auto_vacuum = incremental
pragma auto_vacuum
vacuum
pragma auto_vacuum
delete from t
pragma freelist_count
pragma auto_vacuum = none
pragma auto_vacuum
pragma auto_vacuum = 1
pragma auto_vacuum
pragma auto_vacuum = 0
vacuum
pragma auto_vacuum
pragma page_count

-- analyzes
create table t(a, b collate nocase, c)
create index ab on t(a, b)
create index part on t(c) where c > 100
create table w(a, b, c unique, primary key(a, b)) without rowid
create table plain(a)
create table empty(a primary key)
create table only_partial(a)
create index op on only_partial(a) where a
create temp table tt(a primary key)
insert into t values (1, 'a', 1), (1, 'A', 2), (null, 'b', 3), (null, 'b', 4), (1.0, 'c', 5)
insert into w select value % 3, value, null from json_each('[1,2,3,4,5,6,7]')
insert into plain values (1), (2)
insert into only_partial values (0), (1)
insert into tt values (1)
analyze nowhere
analyze nowhere.t
analyze main.nowhere
analyze sqlite_master
select * from sqlite_stat1
analyze ab
select * from sqlite_stat1
analyze main.w
analyze sqlite_autoindex_w_1
select * from sqlite_stat1 order by 1, 2
analyze
select * from sqlite_stat1 order by 1, 2
analyze temp
select * from temp.sqlite_stat1
update main.sqlite_stat1 set stat = 'nonsense'
analyze sqlite_master
select count(*) from t where a = 1

-- reindexes
create table t(a collate nocase unique, b)
create index e on t(b + 1)
create table w(a collate rtrim primary key, b unique) without rowid
create view v as select 1
insert into t values ('a', 1), ('B', 2)
insert into w values ('a', 1), ('b', 2)
reindex
reindex nocase
reindex rtrim
reindex t
reindex main.e
reindex w
reindex v
reindex expressions
reindex main.nocase
reindex nowhere
reindex nowhere.t
select * from w
