import pytest
from django.db import connection

from tests.support.api import Api


def running_first(statement):
    """Puts a statement ahead of a request's first query."""

    def wrapper(execute, *query):
        execute(statement, None, False, query[-1])
        return execute(*query)

    return connection.execute_wrapper(wrapper)


def losing_the_connection():
    return running_first("SELECT pg_terminate_backend(pg_backend_pid())")


def test_a_program_is_told_to_try_again_when_the_connection_is_lost(committed_world):
    api = Api(committed_world.maker)
    api.client.raise_request_exception = False

    with losing_the_connection():
        response = api.get("instructions/")
    connection.close()

    assert (response.status_code, response.json()["code"]) == (503, "database_unavailable")
    assert response["Retry-After"] == "5"
    assert api.get("instructions/").status_code == 200


def test_a_person_gets_a_page_that_needs_no_database_and_stays_logged_in(committed_world):
    client = committed_world.client(committed_world.maker)
    client.raise_request_exception = False

    with losing_the_connection():
        response = client.get("/")
    connection.close()

    assert response.status_code == 503
    assert "cannot reach its database" in response.text
    assert client.get("/").status_code == 200


@pytest.mark.parametrize("condition", ["deadlock_detected", "division_by_zero"])
def test_a_failed_query_is_not_passed_off_as_an_outage(world, condition):
    api = Api(world.maker)
    api.client.raise_request_exception = False

    with running_first(f"DO 'BEGIN RAISE {condition}; END'"):
        response = api.get("instructions/")

    assert (response.status_code, response.json()["code"]) == (500, "server_error")
