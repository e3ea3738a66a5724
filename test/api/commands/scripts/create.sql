-- stores the user's text after a standard opening
create table t(a, b)  /* x */ ;
create  unique index if not exists main.i on t(a)  /* y */ ;
create temp view if not exists v as select 1  /* z */ ;
create view w(x) as select 1 -- q
create table u(a primary key) without rowid  /*c*/ ;
create table "s ""1"""(a int) strict
create trigger if not exists main.tr after insert on main.T begin select 1; end  ;
create index ti on T(b)
create table temp.x(a unique, b integer primary key autoincrement, c unique)

-- refuses names that are taken or reserved
create table t(a)
create index i on t(a)
create view v as select 1
create trigger g after insert on t begin select 1; end
create table T(a)
create table [v](a)
create view "t" as select 1
create table i(a)
create table if not exists i(a)
create table if not exists v(a, a)
create index t on t(a)
create index if not exists v on t(a)
create index I on t(a)
create index if not exists i on t(nothing_here)
create trigger "G" after insert on t begin select 1; end
create trigger t after insert on t begin select 1; end
create trigger if not exists t after insert on t begin insert into t values (1) returning a; end
create table sqlite_x(a)
create table if not exists sqlite_master(a)
create index SQLITE_i on t(a)
create view sqlite_v as select 1
create trigger sqlite_g after insert on t begin select 1; end
create temp table main.z(a)
create temp table temp.t(a)
create table [no where].z(a)
create table __proto__(constructor, __proto__)
create table json_each(a)

-- checks columns and keys
create table a(x, X)
create table a(x primary key, y primary key)
create table a(x primary key, primary key(x))
create table a(x, primary key(y))
create table a(x, primary key("y"))
create table a(x, primary key('y'))
create table a(x, primary key(rowid))
create table a(x, unique(x + 1))
create table a(x, unique(y + 1))
create table a(x, unique(a.x))
create table a(x, unique(x collate nothing_here))
create table a(x collate nothing_here)
create table a(x int primary key autoincrement)
create table a(x integer primary key desc autoincrement)
create table a(x integer primary key autoincrement) without rowid
create table a(x unique) without rowid
create table a(x unique on conflict fail, unique(x) on conflict ignore)
create table a(x default (y))
create table a(x default ((select 1)))
create table a(x default (?))
create table a(x default (sum(1) over ()))
create table a(x default ("y"))
create table a(x references p(y, z))
create table a(x references [p q](y, z))
create table a(x, foreign key(y) references p)
create table a(x, foreign key(x) references p(y, z))
create table a(x) strict
create table a(x varchar(3)) strict
create table a(x "integer", y [Any]) strict

-- checks expressions
create table a(x check(y))
create table a(x check("y"))
create table a(x check(x in (select 1)))
create table a(x check(?))
create table a(x check(max(x)))
create table a(x check(nothing_here(x)))
create table a(x check(b.x))
create table a(x, y as (random()))
create table a(x, y as (rowid))
create table a(x, y as (a.x))
create table a(x, y as (z), z as (y))
create table a(x as (1))
create table a(x, y as (1) primary key)
create table a(x, y as (1), primary key(y))
create table a(x, y default 1 as (1))
create table a(x, y as (1) default 1)
create table a(x, y as (1) kept)
create table a(x check(main.a.x and rowid and random()), y as (z) stored, z as (x))

-- shares one index among equal keys
create table a(x unique primary key, y unique collate nocase, unique(y), unique(y collate binary), unique(x, y), unique(y, x))
create table b(x integer primary key, y unique, unique(x)) without rowid
create table c(x integer, y unique on conflict replace, z unique, primary key(x desc)) without rowid
create table d(x, y, primary key(y desc, x, y, y collate nocase), unique(x)) without rowid
create table e(x integer primary key desc, y)
create table f(x integer, primary key('x' collate nocase desc autoincrement))
create table g(a unique, b unique, c unique, d unique, e unique, f unique, g unique, h unique, i unique, j unique, k unique)
select m.name, l.* from sqlite_schema m, pragma_index_list(m.name) l order by 1, 2
select m.name, l.name, x.* from sqlite_schema m, pragma_index_list(m.name) l, pragma_index_xinfo(l.name) x order by 1, 2, 3
insert into d values (1, 'a'), (2, 'B'), (3, 'b')
insert into c values (1, 1, 1), (2, 2, 2)
select * from d

-- checks an index
create table t(a, b)
create view v as select 1 a
create temp table tt(a)
attach ':memory:' as aux
create table aux.only(a)
create index i on nowhere(a)
create index i on only(a)
create index aux.i on t(a)
create index temp.i on t(a)
create index main.i on tt(a)
create index i on v(a)
create index i on json_each(key)
create index i on sqlite_master(name)
create index i on t(c)
create index i on t(rowid)
create index i on t(t.a)
create index i on t(a collate nothing_here)
create index i on t(random())
create index i on t(a) where c
create index i on t(a) where a > ?
create index i on t(a) where (select 1)
create index i on tt(a)
create index aux.i on only('a' desc)
insert into t values (1, 1), (1, 2), (null, 3), (null, 4)
create unique index u on t(a)
create unique index u on t(a + 0)
create unique index u on t(a) where b > 1
select * from aux.sqlite_schema

-- checks a trigger
create table t(a)
create view v as select 1 a
create temp table tt(a)
attach ':memory:' as aux
create table aux.u(a)
create trigger g after insert on nowhere begin select 1; end
create temp trigger g after insert on nowhere begin select 1; end
create trigger g after insert on u begin select 1; end
create trigger "g h" after insert on aux.u begin select 1; end
create temp trigger main.g after insert on t begin select 1; end
create trigger g after insert on v begin select 1; end
create temp trigger g insert on main.v begin select 1; end
create trigger g instead of insert on T begin select 1; end
create trigger g after insert on sqlite_master begin select 1; end
create trigger g after insert on t begin select ?; end
create trigger g after insert on t when :a begin select 1; end
create trigger g after insert on t begin delete from main.t; end
create trigger g after insert on t begin delete from t not indexed; end
create trigger g after insert on t begin update t indexed by i set a = 1; end
create trigger g after insert on t begin insert into t values (1) returning a; end
create trigger g after insert on t begin select * from (select * from aux.u); end
create trigger g after insert on t begin update t set a = 1 from temp.tt; end
create temp trigger g1 after insert on t begin insert into aux.u values (new.a); end
create trigger g2 after insert on tt begin select * from aux.u; end
create trigger aux.g3 after insert on u begin select nothing_here from aux.u; end
create trigger g4 after insert on temp.tt begin select 1; end
create view w as select * from aux.u
create view w as select ?
create temp view w as select * from aux.u

-- creates a table from a query
create table t(a integer primary key, b varchar(3) collate nocase, c double, d, e decimal, f blob)
insert into t values (1, 'x', 2, '3', '4', x'05')
create table c1 as select * from t
create table c2 as select a, a, a + 1, cast(b as int) "x y", 1.5, b as "select", t.c, rowid, true from t
create table "c 3" as values (1, 'a'), (2, 'b')
create table c4 as select a from t union all select b from t
create temp table t as select c from t
create table c5 as select * from nowhere
create table c5 as select abs(-9223372036854775807 - a) from main.t
create table if not exists c1 as select * from nowhere
create table c6 as with recursive n(i) as (select 1 union all select i + 1 from n where i < 3000) select i, hex(zeroblob(50)) from n
select * from c1, c2, "c 3", c4, t
select count(*), max(rowid), changes(), last_insert_rowid() from c6

-- drops an object with all that depends on it
create table t(a integer primary key autoincrement, b unique)
create table u(a integer primary key autoincrement)
create index i on t(b, a)
create view v as select * from t
create trigger g after insert on t begin select 1; end
create temp trigger tg after insert on t begin select 1; end
create trigger vg instead of insert on v begin select 1; end
insert into t(b) values (1)
insert into u default values
analyze
drop table v
drop view t
drop table if exists v
drop view nowhere
drop table aux.t
drop table if exists aux.t
drop index main.nowhere
drop trigger temp.g
drop index sqlite_autoindex_t_1
drop table sqlite_sequence
drop table sqlite_schema
drop table json_each
drop index i
select * from sqlite_stat1 order by 1, 2
drop table t
select * from sqlite_sequence
select * from sqlite_stat1
drop view v
drop table sqlite_stat1

-- deletes the rows of a dropped parent
pragma foreign_keys = on
create table p(a primary key)
create table c(a references p on delete cascade)
create table q(a primary key)
create table d(a references q)
insert into p values (1)
insert into c values (1)
insert into q values (1)
insert into d values (1)
drop table p
select * from c
drop table q
begin
drop table q
pragma defer_foreign_keys = on
drop table q
commit
drop table d
commit

-- moves roots when auto-vacuum closes a gap
pragma auto_vacuum = full
create table a(x primary key, y unique)
create table b(x primary key, y) without rowid
create index bi on b(y)
create table c(x)
insert into b select value, hex(zeroblob(3000)) from json_each('[1,2,3,4,5]')
insert into c values (1)
drop table a
select count(*) from b, c
select name, rootpage from sqlite_schema
begin
drop index bi
drop table c
rollback
select count(*) from b, c

-- forgets what a rollback undoes
create table t(a)
begin
create table u(a)
savepoint s
create index i on t(a)
drop table u
alter table t rename to r
rollback to s
select * from t, u
create index i on t(a)
insert into t values (1), (1)
create unique index j on t(a)
insert into t values (1)
rollback
select * from u
drop index i
