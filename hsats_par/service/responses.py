"""An answer with its headers."""

from fastapi import Response

from hsats_par.service.answers import Answer

HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    429: {"Retry-After": "1"},
    503: {"Retry-After": "5"},
}


def response_of(answer: Answer, **headers: str) -> Response:
    return Response(answer.body, answer.status, HEADERS.get(answer.status, {}) | headers, "application/json")
