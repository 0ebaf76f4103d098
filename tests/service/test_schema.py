import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from support.service import on_a_line, rota, small_day

pytestmark = pytest.mark.slow
EXAMPLES = 25


def test_schemathesis_finds_no_500(service, monkeypatch):
    import schemathesis
    from schemathesis.checks import not_a_server_error
    from schemathesis.specs.openapi.checks import response_schema_conformance

    monkeypatch.setenv("no_proxy", "*")
    schema = schemathesis.openapi.from_url(f"{service.url}/openapi.json")
    schema.validate()
    day = small_day() | {"plan": rota(Ann="a", Ben="c")}
    sound = {
        "/": on_a_line(2)[0],
        "/v1/slots": day | {"job": "b"},
        "/v1/move": day | {"job": "a", "to": "Ben"},
    }

    for operation in (each.ok() for each in schema.get_all_operations()):
        if operation.path in ("/optimization", "/vroom/v0"):
            continue
        cases = st.one_of(
            [operation.as_strategy(generation_mode=mode) for mode in schemathesis.GenerationMode]
        )

        @settings(max_examples=EXAMPLES, phases=[Phase.generate])
        @given(cases)
        def survives(case):
            bodies = [case.body]
            if isinstance(case.body, dict):  # each part by itself too, or few would get past the first fault
                bodies += [sound.get(case.path, day) | {key: part} for key, part in case.body.items()]
            for body in bodies:
                if (
                    isinstance(body, dict)
                    and isinstance(body.get("options"), dict)
                    and "l" in body["options"]
                ):
                    body["options"]["l"] = 0.01
                case.body = body
                answer = case.call_and_validate(checks=[not_a_server_error, response_schema_conformance])
                if answer.status_code == 202:
                    state = service.ask("DELETE", f"/v1/plans/{answer.json()['id']}").json()
                    assert state["status"] != "failed", state

        survives()
