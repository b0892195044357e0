"""Random stars, and random queries on them in every spelling of a join."""

# Each table that a query may join: its name, the column that refers to it, and its parent's alias.
# `twin` has no unique key, `item` is reached in two roles and once again, and `low` is a partition.
JOINS = {
    "i": ("item", "item_id", "s"),
    "r": ("item", "returned_id", "s"),
    "j": ("item", "item_id", "s"),
    "l": ("low", "item_id", "s"),
    "p": ("place", "place_id", "s"),
    "z": ("zone", "zone_id", "p"),
    "t": ("twin", "twin_id", "s"),
}
ROWS = 4


def create_star(database, random):
    """Each reference has a foreign key or not, and may be NULL or not."""

    def reference(table):
        forms = [f"NOT NULL REFERENCES {table}", f"REFERENCES {table}", "NOT NULL", ""]
        return "int " + random.choice(forms)

    database.execute(f"""
        CREATE TABLE zone (zone_id int PRIMARY KEY, name text, size int);
        CREATE TABLE place (place_id int PRIMARY KEY, name text, size int,
          zone_id {reference("zone")});
        CREATE TABLE item (item_id int PRIMARY KEY, name text, size int)
          PARTITION BY RANGE (item_id);
        CREATE TABLE low PARTITION OF item FOR VALUES FROM (0) TO (2);
        CREATE TABLE high PARTITION OF item DEFAULT;
        CREATE TABLE twin (twin_id int, name text, size int);
        CREATE TABLE sales (item_id {reference("item")}, returned_id {reference("item")},
          place_id {reference("place")}, twin_id int, kind text, pack int,
          units int, price numeric(8, 2), weight real, rate numeric,
          at timestamptz, stay tstzrange, due date, code text COLLATE "POSIX")""")
    for table in ("zone", "place", "item", "twin"):
        for row in range(ROWS):
            cells = [row // 2 if table == "twin" else row, random.choice(["a", "b", None])]
            cells.append(random.choice([0, 1, 2, None]))
            if table == "place":
                cells.append(random.choice(allowed_values(database, table, "zone_id")))
            database.execute(f"INSERT INTO {table} VALUES (%s{', %s' * (len(cells) - 1)})", cells)


def allowed_values(database, table, column):
    required, checked = database.execute(
        "SELECT attnotnull, EXISTS (SELECT FROM pg_constraint WHERE conrelid = attrelid"
        "  AND contype = 'f' AND conkey[1] = attnum)"
        " FROM pg_attribute WHERE attrelid = %s::regclass AND attname = %s",
        [table, column],
    ).fetchone()
    return [*range(ROWS), *([] if required else [None]), *([] if checked else [99])]


def add_facts(database, random, count, all_match=False):
    """Unless `all_match`, some facts whose pack is zero have units whose square overflows."""
    references = ("item_id", "returned_id", "place_id", "twin_id")
    choices = [allowed_values(database, "sales", column) for column in references]
    if all_match:
        choices = [values[:ROWS] for values in choices]
    choices += [["x", "y", None], [0, 1, 2, None], [-3, 1, 5, None], ["0.25", "9.99", None]]
    choices += [["0.5", "1.25", None], ["1.0", "1.00", "2"]]
    choices += [["2024-02-29 23:30+00", "2024-03-01 02:00+00", "2024-03-01 12:00+00", None]]
    choices += [["[2024-03-01 02:00+00,)", None], ["2024-03-01", "2024-02-01"], ["a", "B"]]
    with database.cursor().copy("COPY sales FROM STDIN") as copy:
        for _ in range(count):
            copy.write_row([random.choice(values) for values in choices])
    if not all_match:
        database.execute("UPDATE sales SET units = 99999 WHERE pack = 0 AND units = 5")


class RandomQuery:
    def __init__(self, random):
        self.random = random
        self.aliases, self.where = ["s"], []
        self.source = self.pick(
            "sales s",
            "public.sales AS s",
            "(SELECT * FROM sales) s",
            "(SELECT * FROM sales WHERE pack <> 0) s",
            "(SELECT * FROM sales ORDER BY pack DESC) s",
            "source s",
        )
        for alias in JOINS:
            if JOINS[alias][2] in self.aliases and random.random() < 0.3:
                self.join(alias)

    def pick(self, *options):
        return self.random.choice(options)

    def join(self, alias):
        table, column, parent = JOINS[alias]
        key = f"{alias}.{table}_id".replace("low", "item")
        on = self.pick(f"{parent}.{column} = {key}", f"({key} = {parent}.{column})")
        on += self.pick("", "", "", f" AND {alias}.size > 0", " AND s.kind = 'x'")
        relation = self.pick(table, table, f"(SELECT * FROM {table} WHERE name IS NOT NULL)")
        relation += f" {alias}"
        style = self.pick("inner", "left", "cross", "right", "reversed", "using", "outer")
        if style == "cross":
            self.source += f" CROSS JOIN {relation}"
            self.where.append(on)
        elif style == "using" and alias in "pt":
            self.source += f" {self.pick('', 'LEFT')} JOIN {relation} USING ({column})"
        elif style in ("right", "reversed"):
            inner = f"({self.source})" if len(self.aliases) > 1 else self.source
            self.source = f"{relation} {'RIGHT' if style == 'right' else ''} JOIN {inner} ON {on}"
        else:
            outer = self.pick("LEFT", "LEFT", "RIGHT", "FULL")
            word = {"left": "LEFT", "outer": outer}.get(style, "")
            self.source += f" {word} JOIN {relation} ON {on}"
        self.aliases.append(alias)

    def text_column(self):
        alias = self.pick(*self.aliases)
        return "s.kind" if alias == "s" else f"{alias}.name"

    def number_column(self):
        alias = self.pick(*self.aliases)
        return self.pick("s.pack", "s.item_id") if alias == "s" else f"{alias}.size"

    def key(self):
        text, number = self.text_column(), self.number_column()
        time = self.pick("s.at::date", "date_trunc('month', s.at AT TIME ZONE 'Asia/Tokyo')")
        return self.pick(text, text, number, f"coalesce({text}, '-')", f"{number} % 2 - -1", time)

    def condition(self):
        text, number = self.text_column(), self.number_column()
        return self.pick(
            f"{text} IN ('a', 'x')",
            f"{text} IS NULL",
            f"NOT {text} LIKE 'b%'",
            f"({number} BETWEEN 1 AND 2 OR {text} = 'y')",
            f"{number} IS DISTINCT FROM 1",
            f"{number} > 100",
            f"{number} IN (SELECT size FROM zone)",
            f"EXISTS (SELECT * FROM twin o WHERE o.size = {number})",
            f"{number} = (SELECT max(pack) FROM sales)",
            f"{number} < (SELECT count(*) / 40 FROM sales o WHERE o.kind = {text})",
            self.pick("s.at >= '2024-03-01'", "s.at < s.due", "lower(s.stay) > s.due"),
            self.pick("s.rate = 1", "s.rate = 1", "s.rate::text = '1.0'"),
        )

    def aggregate(self):
        value = self.pick("s.units", "s.price", "s.units * s.price", "2", self.number_column())
        case = (
            f"CASE WHEN {self.condition()} THEN {value} {self.pick('', 'ELSE 0', 'ELSE 1.5')} END"
        )
        call = self.pick(
            "count(*)",
            "avg(s.weight)",
            f"count(DISTINCT {self.key()})",
            f"max({self.pick(self.text_column(), 's.code')})",
            f"{self.pick('sum', 'avg', 'count', 'min')}({value})",
            f"{self.pick('sum', 'avg', 'count', 'max')}({value})",
            f"{self.pick('sum', 'avg', 'count')}({case})",
        )
        if self.random.random() < 0.2:
            call += f" FILTER (WHERE {self.condition()})"
        if self.random.random() < 0.1:
            self.where.append("s.pack <> 0")
            call = self.pick("sum(s.units / s.pack)", "sum(s.units * s.units)")
        return self.pick(call, call, f"count(*) / 2 + 0 * count(*), {call}", f"max({call}) OVER ()")

    def rare_shape(self):
        """A query that a rewrite gets wrong unless it looks at more than one SELECT."""
        key, text, source = self.key(), self.text_column(), self.source
        facts = f"SELECT {key} AS k, upper({text}) AS t, s.price FROM {source}"
        if self.where:
            facts += " WHERE " + " AND ".join(self.where)
        return self.pick(
            f"SELECT DISTINCT ON (t) t, k FROM ({facts} ORDER BY t, k DESC) f",
            f"SELECT t, count(*), (SELECT count(*) FROM zone WHERE upper(name) = t) "
            f"FROM ({facts}) f GROUP BY t",
            f"SELECT * FROM (WITH zone AS (SELECT k, sum(price) AS p FROM ({facts}) f GROUP BY k) "
            f"SELECT k FROM zone WHERE p = (SELECT max(p) FROM zone)) top, zone",
            f"SELECT 'all' AS c, {key}, count(*) FROM {source} GROUP BY ROLLUP (c, 2)",
        )

    def sql(self):
        text = self.rare_shape() if self.random.random() < 0.15 else self.grouped()
        return f"WITH source AS (SELECT * FROM sales) {text}"

    def grouped(self):
        keys = list(dict.fromkeys(self.key() for _ in range(self.pick(0, 1, 1, 2))))
        distinct = keys and self.random.random() < 0.1
        calls = [] if distinct else [self.aggregate() for _ in range(self.pick(1, 2))]
        self.where += [self.condition() for _ in range(self.pick(0, 0, 1, 2))]
        text = (
            f"SELECT {'DISTINCT' if distinct else ''} {', '.join(keys + calls)} FROM {self.source}"
        )
        if self.where:
            text += " WHERE " + " AND ".join(self.where)
        if keys and not distinct:
            listed = ", ".join(keys)
            numbers = ", ".join(str(place + 1) for place in range(len(keys)))
            text += " GROUP BY " + self.pick(listed, numbers, f"ROLLUP ({listed})")
            text += self.pick("", "", " HAVING count(*) > 3")
        return self.pick(text, text, f"SELECT * FROM ({text}) AS result")
