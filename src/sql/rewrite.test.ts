import { expect, test } from 'vitest';
import { textOf } from './mapped-sql.js';
import { redirect } from './rewrite.js';

const redirected = (sql, database = 'db') =>
  textOf(redirect(sql, { database, schema: 'shop', identifier: 'orders' }, 'NEW'));

test.each([
  ['from "db"."shop"."orders" o', 'from "db"."shop".NEW o'],
  ['select shop.orders.id from Shop.ORDERS', 'select shop.NEW.id from Shop.NEW'],
  ['select orders.id, shop.orders.* from shop.orders', 'select orders.id, orders.* from shop.NEW as orders'],
  ['select orders.id from shop.orders as orders', 'select orders.id from shop.NEW as orders'],
  [
    'insert into shop.orders (id) select 1 returning orders.id',
    'insert into shop.NEW as orders (id) select 1 returning orders.id',
  ],
  ['alter table only shop.orders add orders int', 'alter table only shop.NEW add orders int'],
  ['truncate orders, shop.orders', 'truncate orders, shop.NEW'],
  [
    "do $x$ begin delete from shop.orders where a = 'shop.orders'; end $x$",
    "do $x$ begin delete from shop.NEW where a = 'shop.orders'; end $x$",
  ],
  ["select to_regclass('shop.orders'), 'shop.orders'", "select to_regclass('shop.NEW'), 'shop.orders'"],
])('%s is redirected', (sql, expected) => expect(redirected(sql)).toBe(expected));

test.each([
  'from orders, other.orders, shop.orders_2, shop."Orders", workshop.orders, elsewhere.shop.orders',
  `select 'shop.orders', E'\\' shop.orders', $$shop.orders$$, "shop.orders" -- shop.orders`,
])('%s is left alone', (sql) => expect(redirected(sql)).toBe(sql));

test('a schema that has the name of the table is left alone, where the database has the name of its schema', () => {
  expect(redirected('from shop.orders.lines join shop.shop.orders', 'shop')).toBe(
    'from shop.orders.lines join shop.shop.NEW',
  );
});
