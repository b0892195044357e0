-- Questions about the snowflake of star.sql, as people and as reporting tools write them.

SELECT machine_type, sum(cost) FROM repairs
  JOIN machines USING (machine_id) JOIN machine_types USING (type_id)
  GROUP BY machine_type;

SELECT m.machine, count(*), avg(r.minutes_to_repair) FROM repairs r, machines m, days d
  WHERE r.machine_id = m.machine_id AND d.day_id = r.day_id AND d.year = 2002
  GROUP BY m.machine;

SELECT year, month, sum(cost), sum(sum(cost)) OVER (PARTITION BY year ORDER BY month) AS so_far
  FROM repairs NATURAL JOIN days GROUP BY year, month;

SELECT vendor, year, avg(minutes_to_repair) FROM repairs
  JOIN vendors USING (vendor_id) JOIN days USING (day_id)
  GROUP BY 1, 2;

SELECT coalesce(vendor, 'in house') AS done_by, location, sum(cost) FROM repairs
  LEFT JOIN vendors USING (vendor_id) GROUP BY 1, 2;

SELECT "public"."repairs"."failure" AS "failure", "t"."machine_type", COUNT(*) AS "count"
  FROM "public"."repairs"
  LEFT JOIN "public"."machines" AS "m" ON "public"."repairs"."machine_id" = "m"."machine_id"
  LEFT JOIN "public"."machine_types" AS "t" ON "m"."type_id" = "t"."type_id"
  GROUP BY "public"."repairs"."failure", "t"."machine_type";

WITH source AS (SELECT * FROM repairs JOIN employees USING (employee_id) JOIN days USING (day_id))
  SELECT employee, year, count(*) AS repairs FROM source GROUP BY 1, 2;

SELECT date_trunc('week', day) AS week, sum(hours) FROM (
    SELECT day, minutes_to_repair / 60.0 AS hours FROM repairs JOIN days USING (day_id)
  ) AS virtual_table GROUP BY 1;

SELECT machine, failure, avg(minutes_to_repair) FROM repairs JOIN machines USING (machine_id)
  GROUP BY machine, failure HAVING count(*) > 5;

DECLARE report CURSOR WITH HOLD FOR
  SELECT machine, month, sum(cost) FROM repairs
  JOIN machines USING (machine_id) JOIN days USING (day_id)
  WHERE year = 2001 GROUP BY machine, month;

SELECT employee, location, count(DISTINCT failure) FROM repairs JOIN employees USING (employee_id)
  GROUP BY employee, location;

SELECT location, year, sum(CASE WHEN failure IS NULL THEN cost ELSE 0 END) / sum(cost) AS planned
  FROM repairs JOIN days USING (day_id) GROUP BY location, year;
