-- renames keep the user's quotes, case, spaces and comments
create table Shop ( /* goods */ id  INTEGER primary key, `price` real CHECK(Shop.price>0 and [price]<>id), 'note' text default 'price', up references shop( "id" ), unique ( PRICE desc , 'note' ) ) -- price
create index cheap on SHOP ( price collate binary , -price ) where shop.price < 5 /* price */
create view "list" as select price as price, s.price, 'price', (select max(shop.price) from shop) from shop as s order by price
alter table shop rename to "1 ""shop"""
select sql from sqlite_schema
alter table [1 "shop"] rename price to cost
select sql from sqlite_schema
alter table [1 "shop"] rename column cost to 'group'
alter table [1 "shop"] rename id to __proto__
alter table [1 "shop"] rename note to "é ü"
insert into [1 "shop"]("group") values (3)
select * from list

-- renames a table wherever it is named
create table t(a integer primary key autoincrement, b unique, c references t)
create table child(x references t(b), y, foreign key(y) references "T")
create table log(m)
create view v1 as select t.a, main.t.b, t.* from t, (select a as z from main.t) where a in (select a from t)
create view v2 as with t(a) as (select 1) select t.a from t
create view v3 as with unused as (select * from t) select t.m from log t
create view v4 as select * from t as t where t.a in t
create view v5 as select * from (t join log on t.a = m)
create trigger g after update of a on t when (select count(*) from t) begin insert into t(b) select t.b from t where 1 on conflict(b) do update set b = t.b + 1; update t set b = t.b from log where t.a = new.a; delete from t where t.a = old.a; end
create temp trigger tg after insert on main.t begin select * from t; end
create temp view tv as select * from t
create trigger t after insert on log begin update log set m = t.a from t; end
drop view v4
insert into t(b) values (1)
alter table t rename to u
select * from sqlite_sequence
select * from v1, tv

-- renames in one schema only
attach ':memory:' as aux
create table t(a)
create table aux.t(a)
create temp table t(a)
create view aux.v as select a from t
create view v as select a from t
create temp view tv as select x.a, y.a, z.a from t x, main.t y, aux.t z
create temp trigger g1 after insert on aux.t begin select new.a; end
create temp trigger g2 after insert on main.t begin select new.a; end
create temp trigger g3 after insert on t begin select new.a; end
alter table aux.t rename a to b
alter table aux.t rename to u
alter table main.t rename to m
alter table t rename a to c
select * from aux.sqlite_schema

-- renames a column wherever it is named
create table t(a, b, c as (a + b), check(a > b), primary key(a), foreign key(a) references t(a))
create table o(a, d references t(a))
create index i on t(a + 1, a) where a
create view v1 as select a, t.a, o.a as oa from (select d as a from o) o, (select 1) left join t using (a)
drop view v1
create view v2 as select a from t union select a from o order by a
create view v3 as select sum(a) filter (where a) over (partition by a order by a), max(b) over w from t window w as (order by a), unused as (order by a)
create view v4 as select b as a from t where a group by a having a order by a
create view v5 as select (select t.a from o), group_concat(b order by a) from t
create view v6(x) as with recursive r(n) as (select a from t union select n + a from r, t) select n from r
create view v7 as select a from t order by a, +a, a collate nocase
create trigger g1 after update of b, a on t when new.a <> old.a begin insert into t(a, b) values (new.a, 1) on conflict(a) where a do update set a = excluded.a, (b, a) = (select a, a) where a; end
create trigger g2 after delete on o begin update t set a = a + old.a where a; delete from t where a; insert into o(a) select a from t; end
alter table t rename a to z

-- renames the rowid's alias
create table t(id integer, b, primary key(id))
create view v as select id, rowid from t
create trigger g after insert on t begin select new.id, new.rowid; end
alter table t rename id to k

-- refuses a rename that would break something
create table t(a, b)
create table u(c, a)
create index i on t(a)
create view v as select 1
alter table nowhere rename to x
alter table t rename to U
alter table t rename to i
alter table t rename to T
alter table t rename to sqlite_t
alter table v rename to w
alter table sqlite_schema rename to w
alter table json_each rename to w
alter table t rename z to y
alter table t rename "z" to y
alter table t rename a to B
alter table v rename a to b
create view amb as select b from t, u
alter table u rename c to b
create view j as select * from t join u using (a)
alter table t rename a to z
drop view j
create view outer_name as select b from (select b from t)
alter table t rename b to z
drop view outer_name
create view broken as select * from nowhere
alter table t rename to x
alter table t rename a to x
alter table t drop b
alter table t add x
drop view broken
create trigger g after insert on u begin insert into nowhere values (1); end
alter table t rename to x
drop trigger g
create trigger g after insert on u begin select old.c; end
alter table t rename to x
pragma writable_schema = on
alter table t rename to x

-- renames with functions and collations that are missing
create table t(a)
create view v1 as select nothing_here(a), abs(a, a) from t
create view v2 as select a collate nothing_here from t order by 1
create view v3 as select nothing_here(a) over (order by a), nothing_here(a) filter (where a) from t
create trigger g after insert on t begin insert into t(z) values (1, 2); update t set z = a; end
alter table t rename a to b
alter table t rename to u

-- leaves bodies and keys alone with legacy_alter_table
pragma legacy_alter_table = on
create table t(a primary key)
create table c(a references t)
create view v as select * from t
create trigger g after insert on t begin select * from t; end
create index i on t(a)
alter table t rename to u
select sql from sqlite_schema
pragma foreign_keys = on
alter table u rename to t
alter table t rename to w
create table k(a check(k.a))
alter table k rename to l

-- adds a column
create table t(a /* c */ , unique(a) )
create table w(a primary key) without rowid
insert into t values (1)
insert into w values (1)
alter table t add b
alter table t add column c text default 1.50 ;
alter table t add d real default 1 not null
alter table t add e default -'3x'
alter table t add f int default (cast('4.0x' as real))
alter table t add g default true /* kept */
alter table t add h default x'0102' collate nocase
alter table t add i as (a + 1) check(i > 0)
alter table t add j default -9223372036854775808
alter table t add k text default -0x10
alter table t add l default word
alter table t add m text default 007
alter table t add n default 1.0
alter table t add o text default 12345678901234567890
alter table t add p default (- -1)
alter table w add b default 'x'
select * from t, w
create index i on t(c, d)
select typeof(d) from t where c = '1.50'

-- refuses a column that old rows cannot have
pragma foreign_keys = on
create table t(a)
create table s(a int) strict
create view v as select 1
alter table t add e1 not null
alter table t add e2 default (1 + 1)
alter table t add e3 as (1) stored
alter table t add e4 references t default 1
insert into t(a, e1, e4) values (1, 1, null)
insert into s values (1)
alter table t add A
alter table t add b primary key
alter table t add b unique
alter table t add b not null
alter table t add b not null default null
alter table t add b default (1 + 1)
alter table t add b default current_time
alter table t add b default (a)
alter table t add b as (1) stored
alter table t add b references t default 1
alter table t add b check(a > 1)
alter table t add b check(z)
alter table t add b as (null) not null
alter table t add b as (b)
alter table t add b collate nothing_here
alter table s add b
alter table s add b int default 'x'
alter table v add b
alter table sqlite_master add b

-- drops a column
create table t(a , b /* b */ text, c real, id integer primary key, v as (a), s as (a) stored, z /* z */ , check(a) )
create table w(a, b, c, d, primary key(c, a)) without rowid
create index i on t(c)
create index wi on w(d)
insert into t(a, b, c, z) values (1, cast(x'ff00' as text), 3, 4), (2, hex(zeroblob(5000)), 3.5, 5)
insert into w select value, hex(zeroblob(900)), -value, value from json_each('[1,2,3,4,5,6,7,8,9,10,11,12]')
alter table t add late default 7
alter table t drop v
alter table t drop column s
alter table t drop z
select a, hex(substr(cast(b as blob), 1, 2)), c, id, late from t
alter table t drop b
alter table t drop late
alter table w drop b
select * from t, w order by id, w.a

-- refuses to drop a column that is in use
create table t(a primary key, b unique, c, d, e, f, g, h as (g), k, unique(c), check(d), foreign key(k) references t)
create table one(a)
create index i on t("e")
create view v as select f from t
alter table t drop a
alter table t drop b
alter table t drop c
alter table t drop d
alter table t drop e
alter table t drop f
alter table t drop g
alter table t drop k
alter table t drop z
alter table one drop a
alter table v drop f
alter table t drop h

-- adds and drops constraints
create table t(a int constraint nn not null on conflict ignore default 3, b /*x*/ text  check(b>1) , c constraint c1 check(c>0) constraint c2 unique constraint c3 default 1 constraint c4 collate nocase, d constraint x, e not null not null  , constraint k1 check(a>0)  , constraint k2 unique(a) constraint k3 check(b<>2), constraint fk foreign key(a) references p )
alter table t alter a drop not null
alter table t alter b set not   null on conflict fail -- hi
alter table t alter column e drop not null
alter table t alter d drop not null
select sql from sqlite_schema
alter table t alter b set not null
alter table t drop constraint c1
alter table t drop constraint c2
alter table t drop constraint c3
alter table t drop constraint c4
alter table t drop constraint x
alter table t drop constraint k1
alter table t drop constraint "K3"
alter table t drop constraint fk
alter table t drop constraint z
alter table t add constraint c2 check(a > 0)
alter table t add check(z)
alter table t add check((select 1))
alter table t add constraint q check(a > 0) on conflict ignore /* c */ ;
insert into t(a, b, e) values (5, '5', 1)
alter table t add check(a < 1)
alter table t add check(d < 1)
alter table t add check(t.a < 100)
alter table t alter d set not null
alter table t alter z set not null
alter table t alter e set not null
insert into t(a, b, e) values (500, '5', 1)
create view v as select 1 a
alter table v alter a set not null
alter table sqlite_master drop constraint a
