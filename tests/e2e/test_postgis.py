"""Roads, places and regions from a PostGIS server, and a password that is never repeated."""

import os
import signal
from urllib.parse import quote

import pytest
from e2e_command import batch, column, diameter, measure, near, refused, resume, run, stalled
from e2e_layers import (
    GRID,
    TOWN,
    TOWN_DIAMETER,
    TOWN_SECONDS,
    box,
    folder_contents,
    line,
    point,
    rows,
    write,
)
from e2e_servers import postgresql_server
from osgeo import gdal

PASSWORD = "qu1nce p@ss/w'rd?=+kumquat"
QUOTED = "'" + PASSWORD.replace("'", "\\'") + "'"


class Database:
    def __init__(self, port):
        self.port = port
        self.address = f"host=127.0.0.1 port={port} dbname=postgres"
        self.text = f"PG:{self.address} user=analyst password={QUOTED}"

    def execute(self, statement):
        gdal.OpenEx(self.text, gdal.OF_VECTOR | gdal.OF_UPDATE).ExecuteSQL(statement)

    def load(self, name, features, kind):
        source = write(f"{name}.gpkg", features)
        gdal.VectorTranslate(self.text, source, format="PostgreSQL", layerName=name, geometryType=kind)
        os.remove(source)


@pytest.fixture(scope="module")
def server():
    with postgresql_server("analyst", PASSWORD) as port:
        database = Database(port)
        database.execute("CREATE EXTENSION postgis")
        yield database


@pytest.fixture
def database(server):
    server.execute("DROP TABLE IF EXISTS roads, schools, wards, rivers CASCADE")
    server.load("roads", TOWN, "LINESTRING")
    server.load("schools", [point(0, 0, name="West"), point(800, 0, name="East")], "POINT")
    server.load("wards", [box(-9, -9, 200, 9, name="A"), box(500, -9, 900, 9, name="B")], "POLYGON")
    return server


def assert_secret_kept(*runs):
    texts = [done.stdout.encode() + done.stderr.encode() for done in runs]
    texts += [content for content in folder_contents().values() if content]
    assert not any(word in text for text in texts for word in (b"qu1nce", b"kumquat"))


def test_roads_places_and_regions_come_from_tables(database):
    assert diameter(database.text, "--speed-field", "speed") == near(TOWN_SECONDS)
    assert diameter(database.text, "--where", "lanes > 1") == near(600 + 700)
    assert diameter(database.text, "--ends-layer", database.text) == near(800)
    whole = batch(database.text, "--regions", database.text)
    assert (column(whole, "region"), column(whole, "diameter")) == (["A", "B"], near([200, 400]))


def test_a_table_or_view_is_chosen_as_a_layer_or_in_the_connection(database):
    database.load("rivers", [line((0, 0), (0, 50))], "LINESTRING")
    refused("diameter", database.text, naming=['"roads"', '"rivers"', "--layer"])
    assert diameter(database.text, "-l", "rivers") == near(50)
    assert diameter(database.text + " tables=roads") == near(TOWN_DIAMETER)
    database.execute('CREATE SCHEMA IF NOT EXISTS "Städte"')
    in_degrees = "ST_Transform(geom, 4326)::geography(LineString, 4326)"
    database.execute(f'CREATE VIEW "Städte".main AS SELECT {in_degrees} FROM roads')
    assert diameter(database.text, "-l", "Städte.main") == pytest.approx(TOWN_DIAMETER, abs=0.1)


@pytest.mark.parametrize("mode", ["require", "disable"])
def test_the_connection_may_be_encrypted_or_not(database, mode):
    assert diameter(f"{database.text} sslmode={mode}") == near(TOWN_DIAMETER)


def test_a_table_in_several_crss_is_refused(database):
    database.execute("ALTER TABLE roads ALTER geom TYPE geometry")
    assert diameter(database.text) == near(TOWN_DIAMETER)
    database.execute("UPDATE roads SET geom = ST_Transform(geom, 3006) WHERE name = 'Spur'")
    refused("diameter", database.text, naming=['"roads"', "more than one CRS"])


def test_every_spelling_of_the_password_connects_and_none_is_written(database):
    server = f"127.0.0.1:{database.port}/postgres"
    encoded = quote(PASSWORD, safe="")
    for text in (
        database.text,
        f'pg: PASSWORD = "{PASSWORD}" user=analyst {database.address}',
        f"postgresql://analyst:{encoded}@{server}",
        f"PG:postgres://{server}?user=analyst&pass%77ord={encoded}",
        f"PG:dbname='postgresql://analyst:{encoded}@{server}'",
    ):
        outputs = ["--overwrite", "--json", "--map", "map.svg"]
        single = run("diameter", text, "--ends-layer", text, "-o", "one.gpkg", *outputs)
        assert {step["source"] for step in rows("one.gpkg", "steps")} == {f"PG:{database.address}"}
    by_input = run("batch", text, "--shard", "0/1", "-o", "part.gpkg", "--summary", "all.csv", *outputs)
    assert_secret_kept(single, by_input, run("network", text, "-o", "graph.geojson"))


def test_the_password_may_come_from_the_environment(database):
    whole = measure(f"PG:{database.address} user=analyst", env={**os.environ, "PGPASSWORD": PASSWORD})
    assert column(whole, "diameter") == near([TOWN_DIAMETER])


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["PG:ADDRESS user=analyst password=qu1nce"], 1),
        (["PG:ADDRESS password=qu1nce kumquat"], 2),
        (["PG:ADDRESS password=qu1nce kumquat=1"], 1),
        (["PG:ADDRESS password='qu1nce"], 2),
        (["PG:ADDRESS;password=qu1nce"], 2),
        (["PG:ADDRESS pwd=qu1nce"], 1),
        (["PG:ADDRESS", "password=qu1nce"], 1),
        (["ADDRESS password = qu1nce"], 1),
        (["postgresql://analyst:qu1nce@kum/quat?@kumquat@SERVER/postgres"], 1),
        (["postgis://analyst:qu1nce@SERVER/postgres"], 1),
        (["postgresql:/analyst:qu1nce@SERVER/postgres"], 1),
        (["WHOLE", "-l", "rails"], 1),
        (["WHOLE", "-l", "WHOLE"], 1),
        (["WHOLE", "--profile=WHOLE"], 2),
        (["WHOLE", "-o", "WHOLE"], 2),
        (["WHOLE", "--where", "width > 1"], 1),
        (["WHOLE", "--ends-layer", "WHOLE", "--ends-layer-name", "roads"], 1),
        (["WHOLE", "--epsilon", "WHOLE"], 2),
        (["WHOLE", "--region=postgresql://analyst:qu1nce@SERVER"], 2),
    ],
)
def test_no_error_repeats_the_password(database, arguments, status):
    words = {"ADDRESS": database.address, "SERVER": f"127.0.0.1:{database.port}", "WHOLE": database.text}
    for word, meaning in words.items():
        arguments = [argument.replace(word, meaning) for argument in arguments]
    done = run("diameter", *arguments, status=status)
    assert "damaged" not in done.stderr
    assert_secret_kept(done)


@pytest.mark.parametrize(
    "change",
    [
        "UPDATE roads SET geom = ST_Translate(geom, 0.001, 0) WHERE name = 'Spur'",
        "UPDATE roads SET speed = 50 WHERE name = 'Spur'",
        "DELETE FROM schools WHERE name = 'East'",
        "UPDATE wards SET name = 'C' WHERE name = 'B'",
    ],
)
def test_shards_notice_a_changed_table(database, change):
    job = ["batch", database.text, "--regions", database.text, "--ends-layer", database.text]
    run(*job, "--shard", "0/2", "-o", "0.gpkg")
    run(*job, "--shard", "1/2", "-o", "1.gpkg")
    run("merge", "0.gpkg", "1.gpkg", "-o", "same.gpkg")
    database.execute(change)
    run(*job, "--shard", "1/2", "-o", "1.gpkg", "--overwrite")
    refused("merge", "0.gpkg", "1.gpkg", "-o", "out.gpkg", naming=["do not match"])


def test_resume_notices_a_change_to_its_own_table_only(database):
    database.load("rivers", [line((0, y), (0, y + 1), zone=y) for y in range(100)], "LINESTRING")
    job = ["batch", database.text, "-l", "rivers", "--crs", GRID, "--group-by", "zone", "-o", "out.gpkg"]
    with stalled(*job, after="regions 30%") as stopped:
        stopped.finish(signal.SIGINT)
    assert os.path.exists("out.gpkg.resume")
    assert_secret_kept()
    database.execute("DELETE FROM roads")
    assert resume(*job) >= 30
    database.execute("DELETE FROM rivers WHERE zone = 7")
    refused(*job, "--resume", naming=["inputs or options"])


def test_padding_geography_partitions_and_second_geometries(database):
    def length_of(table, *options):
        return diameter(database.text, "--layer", table, *options)

    database.execute("DROP SCHEMA IF EXISTS more CASCADE; CREATE SCHEMA more")
    try:
        database.execute("CREATE TABLE more.padded AS SELECT name::char(9), geom FROM roads")
        assert length_of("more.padded", "--where", "name = 'Main'") == near(1000)
        database.execute(
            "CREATE TABLE more.globe AS SELECT ST_Transform(geom, 4326)::geography AS geog FROM roads"
        )
        assert length_of("more.globe") == pytest.approx(TOWN_DIAMETER, abs=0.1)
        database.execute(
            """CREATE TABLE more.two AS SELECT ST_StartPoint(geom) AS label, geom,
            ST_Transform(geom, 4326) AS degrees FROM roads"""
        )
        assert length_of("more.two") == near(TOWN_DIAMETER)
        database.execute(
            "CREATE TABLE more.rivals AS SELECT ST_LineSubstring(geom, 0, 0.1) AS stub, geom FROM roads"
        )
        refused("diameter", database.text, "--layer", "more.rivals", naming=['"stub"', '"geom"'])
        assert length_of("more.rivals", "--geometry-field", "geom") == near(TOWN_DIAMETER)
        database.execute(
            f"""DROP SCHEMA more CASCADE; CREATE SCHEMA more;
            CREATE TABLE more.whole (lanes int, geom geometry(LineString, {GRID})) PARTITION BY RANGE (lanes);
            CREATE TABLE more.narrow PARTITION OF more.whole FOR VALUES FROM (0) TO (3);
            CREATE TABLE more.wide PARTITION OF more.whole FOR VALUES FROM (3) TO (9);
            INSERT INTO more.whole SELECT lanes, geom FROM roads; DROP TABLE roads"""
        )
        assert diameter(database.text) == near(TOWN_DIAMETER)
        assert length_of("more.wide") == near(1000)
    finally:
        database.execute("DROP SCHEMA more CASCADE")
