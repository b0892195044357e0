-- Maintenance: cost, count, mean time to repair (MTTR) and mean time between failures (MTBF).
SELECT machine_type, sum(cost) AS cost FROM maintenance GROUP BY machine_type ORDER BY cost DESC;

SELECT machine, count(*) AS repairs, avg(minutes_to_repair) AS mttr FROM maintenance GROUP BY machine;

SELECT machine, avg(minutes_since_failure) AS mtbf FROM maintenance WHERE year = 2005 GROUP BY machine;

SELECT year, month, sum(cost) FROM maintenance GROUP BY year, month ORDER BY year, month;

SELECT failure, count(*), sum(cost) FROM maintenance WHERE machine_type = 'T3' GROUP BY failure;

SELECT vendor, avg(minutes_to_repair) AS mttr, max(minutes_to_repair) AS longest
FROM maintenance GROUP BY vendor;

SELECT employee, year, count(*) FROM maintenance GROUP BY employee, year;

SELECT location, machine_type, sum(cost) FROM maintenance GROUP BY location, machine_type
HAVING count(*) > 10;

SELECT day, count(*) AS repairs FROM maintenance
WHERE day BETWEEN '2005-06-01' AND '2005-06-30' GROUP BY day ORDER BY day;

SELECT machine, failure, avg(minutes_to_repair) AS mttr FROM maintenance
WHERE vendor IS NULL GROUP BY machine, failure;

SELECT machine, avg(minutes_since_failure) / (avg(minutes_since_failure) + avg(minutes_to_repair))
  AS availability
FROM maintenance GROUP BY machine;

SELECT vendor, machine_type, year, sum(cost) FROM maintenance WHERE vendor IS NOT NULL
GROUP BY 1, 2, 3;

SELECT employee, location, count(DISTINCT failure) AS kinds FROM maintenance
GROUP BY employee, location;

SELECT m.day, m.machine, sum(m.cost) FROM maintenance AS m WHERE m.year = 2004 AND m.month = 2
GROUP BY m.day, m.machine;

SELECT count(*), sum(cost), avg(cost) FROM maintenance;

-- Spare parts: response time of rush orders, use, the share unused, and stock.
SELECT item_vendor, avg(response_hours), min(response_hours), max(response_hours)
FROM spare_parts GROUP BY item_vendor;

SELECT machine_type, item, sum(used) FROM spare_parts WHERE year = 2005 GROUP BY machine_type, item;

SELECT store, 100 * sum(unused) / (sum(used) + sum(unused)) AS percent_unused
FROM spare_parts GROUP BY store;

SELECT machine, year, month, sum(stock_value) FROM spare_parts GROUP BY machine, year, month;

SELECT item, store, count(response_hours) AS rush_orders, avg(used) FROM spare_parts
WHERE item_vendor IN ('V1', 'V2') GROUP BY item, store;
