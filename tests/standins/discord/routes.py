"""How an endpoint is declared, and how it refuses."""

ROUTES = {}
"""Each endpoint's method, path and handler, by the name that tests know it by."""

_ERRORS = {
    10003: (404, "Unknown Channel"),
    10004: (404, "Unknown Guild"),
    10007: (404, "Unknown Member"),
    10008: (404, "Unknown Message"),
    10013: (404, "Unknown User"),
    10015: (404, "Unknown Webhook"),
    10026: (404, "Unknown Ban"),
    10062: (404, "Unknown interaction"),
    40003: (400, "You are opening direct messages too fast."),
    40060: (400, "Interaction has already been acknowledged."),
    50001: (403, "Missing Access"),
    50005: (403, "Cannot edit a message authored by another user"),
    50006: (400, "Cannot send an empty message"),
    50007: (403, "Cannot send messages to this user"),
    50008: (400, "Cannot send messages in a non-text channel"),
    50013: (403, "Missing Permissions"),
    50027: (401, "Invalid Webhook Token"),
    50034: (400, "You can only bulk delete messages that are under 14 days old."),
    50035: (400, "Invalid Form Body"),
    50278: (403, "Cannot send messages to this user due to having no mutual guilds"),
    60003: (403, "Two factor is required for this operation"),
}


class ApiError(Exception):
    def __init__(self, code):
        self.status, message = _ERRORS[code]
        self.body = {"code": code, "message": message}


def route(method, path):
    def register(handler):
        ROUTES[handler.__name__] = (method, path, handler)
        return handler

    return register


def need(found, code):
    if not found:
        raise ApiError(code)
    return found
