"""Mends pygls where it would leave a request unanswered, keep a cancelled one running, or leak."""

import logging
from typing import Any

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInternalError,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcServerNotInitialized,
)
from pygls.protocol import JsonRPCNotification, LanguageServerProtocol, lsp_method

_log = logging.getLogger(__name__)


class Protocol(LanguageServerProtocol):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # pygls's own handlers keep a second text, whose lines also end at form feeds, and a future per call.
        for method in (
            types.TEXT_DOCUMENT_DID_OPEN,
            types.TEXT_DOCUMENT_DID_CHANGE,
            types.TEXT_DOCUMENT_DID_CLOSE,
        ):
            del self.fm.builtin_features[method]

    @lsp_method(types.WORKSPACE_EXECUTE_COMMAND)
    async def lsp_workspace__execute_command(self, params: types.ExecuteCommandParams) -> Any:  # type: ignore[override]
        """Runs the command in the request's own task, so that cancelling the request reaches it."""
        if params.command not in self.fm.commands:
            raise JsonRpcInvalidParams(f"there is no command `{params.command}`")
        return await self.fm.commands[params.command](*params.arguments or ())

    @property
    def converter(self) -> Any:
        """Between JSON and the protocol's types."""
        return self._converter

    def refuse(self, request_id: Any, error: JsonRpcException, details: object = None) -> None:
        reply = {"code": error.code, "message": error.message} | ({"data": details} if details else {})
        self._send_data({"jsonrpc": self.VERSION, "id": request_id, "error": reply})

    def structure_message(self, data: dict[str, Any]) -> Any:
        try:
            return super().structure_message(data)
        except JsonRpcException:
            error = JsonRpcInvalidParams(f"the parameters of `{data.get('method')}` are malformed")
            if "id" in data and "method" in data:
                self.refuse(data["id"], error)
            else:
                _log.error(error.message)
            return JsonRPCNotification("$/malformed", self.VERSION, None)

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        is_request = method is not None and hasattr(message, "id")
        if getattr(message, "jsonrpc", None) != self.VERSION:
            request_id = message.get("id") if isinstance(message, dict) else getattr(message, "id", None)
            self.refuse(request_id, JsonRpcInvalidRequest("this is not a JSON-RPC 2.0 message"))
        elif method == types.INITIALIZE and is_request and self._workspace is not None:
            self.refuse(message.id, JsonRpcInvalidRequest("`initialize` may be sent only once"))
        elif method not in (None, types.INITIALIZE, types.EXIT) and self._workspace is None:
            if is_request:
                self.refuse(message.id, JsonRpcServerNotInitialized("`initialize` must come first"))
        elif self._shutdown and is_request:
            self.refuse(message.id, JsonRpcInvalidRequest("the server has been shut down"))
        else:
            super().handle_message(message)

    def _send_data(self, data: Any) -> None:
        if isinstance(data, types.ResponseErrorMessage) and data.error:
            # A traceback belongs in the log, not before the user.
            ours = data.error.code == types.LSPErrorCodes.RequestFailed.value
            self.refuse(
                data.id, JsonRpcException(data.error.message, data.error.code), ours and data.error.data
            )
            return
        if hasattr(data, "result"):
            try:
                data = self._serialize_message(data)
            except Exception as error:
                _log.exception("a result could not be sent")
                self.refuse(data.id, JsonRpcInternalError(f"the result could not be sent: {error}"))
                return
        super()._send_data(data)
