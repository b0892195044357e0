-- The two fact tables that `fabevo generate warehouse` fills, each joined flat with its dimensions.
CREATE TABLE maintenance (
  machine text, machine_type text, day date, month integer, year integer,
  employee text, failure text, vendor text, location text,
  minutes_to_repair integer, minutes_since_failure integer, cost numeric(10, 2)
);
CREATE TABLE spare_parts (
  machine text, machine_type text, day date, month integer, year integer,
  item text, item_vendor text, store text,
  response_hours integer, used integer, unused integer, stock_value numeric(10, 2)
);
