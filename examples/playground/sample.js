export const SAMPLE_SCRIPT = `
  CREATE TABLE product (id INTEGER PRIMARY KEY, name TEXT NOT NULL, kind TEXT NOT NULL, price REAL NOT NULL);
  CREATE TABLE sale (id INTEGER PRIMARY KEY, product_id INTEGER REFERENCES product, day TEXT, quantity INTEGER);
  CREATE INDEX sale_by_product ON sale (product_id);
  INSERT INTO product (name, kind, price) VALUES
    ('Espresso', 'drink', 2.5), ('Flat white', 'drink', 3.75), ('Green tea', 'drink', 3), ('Lemonade', 'drink', 3.25),
    ('Croissant', 'food', 2.75), ('Cheese toast', 'food', 5.5), ('Lentil soup', 'food', 6);
  INSERT INTO sale (product_id, day, quantity)
    SELECT 1 + (value * value / 3 + value / 5) % 7, date('2024-01-01', (value / 14) || ' days'), 1 + value % 4
    FROM generate_series(1, 5000);
`;

export const SAMPLE_QUERY = `SELECT kind, name, sum(quantity * price) AS takings,
       rank() OVER (PARTITION BY kind ORDER BY sum(quantity * price) DESC) AS place
FROM product JOIN sale ON sale.product_id = product.id
GROUP BY product.id
ORDER BY kind, place;`;
