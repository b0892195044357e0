-- The table `maintenance` of schema.sql as a snowflake: the facts `repairs`, and their dimensions.
CREATE TABLE machine_types AS
  SELECT row_number() OVER (ORDER BY machine_type)::int AS type_id, machine_type
  FROM maintenance GROUP BY machine_type;
CREATE TABLE machines AS
  SELECT row_number() OVER (ORDER BY machine)::int AS machine_id, machine, type_id
  FROM maintenance JOIN machine_types USING (machine_type) GROUP BY machine, type_id;
CREATE TABLE days AS
  SELECT day - date '2000-01-01' AS day_id, day, month, year
  FROM maintenance GROUP BY day, month, year;
CREATE TABLE employees AS
  SELECT row_number() OVER (ORDER BY employee)::int AS employee_id, employee
  FROM maintenance GROUP BY employee;
CREATE TABLE vendors AS
  SELECT row_number() OVER (ORDER BY vendor)::int AS vendor_id, vendor
  FROM maintenance WHERE vendor IS NOT NULL GROUP BY vendor;

-- A repair that the plant did itself has no vendor.
CREATE TABLE repairs AS
  SELECT machine_id, day_id, employee_id, vendor_id, failure, location,
    minutes_to_repair, minutes_since_failure, cost
  FROM maintenance JOIN machines USING (machine) JOIN days USING (day)
  JOIN employees USING (employee) LEFT JOIN vendors USING (vendor);

ALTER TABLE machine_types ADD PRIMARY KEY (type_id);
ALTER TABLE machines ADD PRIMARY KEY (machine_id),
  ALTER type_id SET NOT NULL, ADD FOREIGN KEY (type_id) REFERENCES machine_types;
ALTER TABLE days ADD PRIMARY KEY (day_id);
ALTER TABLE employees ADD PRIMARY KEY (employee_id);
ALTER TABLE vendors ADD PRIMARY KEY (vendor_id);
ALTER TABLE repairs
  ALTER machine_id SET NOT NULL, ADD FOREIGN KEY (machine_id) REFERENCES machines,
  ALTER day_id SET NOT NULL, ADD FOREIGN KEY (day_id) REFERENCES days,
  ALTER employee_id SET NOT NULL, ADD FOREIGN KEY (employee_id) REFERENCES employees,
  ADD FOREIGN KEY (vendor_id) REFERENCES vendors;
ANALYZE;
