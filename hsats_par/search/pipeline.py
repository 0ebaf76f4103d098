"""A quicker way for Numba to compile a kernel that only other kernels call.

By default it would optimise each one together with all its callees, and turn that into machine code which nothing
runs. Here that work is left to the entry point, which does it once for everything that it reaches.
"""

from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering
from numba.cpython import slicing


class _LinkOnlyLibrary(JITCodeLibrary):
    @property
    def codegen(self) -> Any:
        # Without machine code, there is nowhere to store the function's environment.
        return SimpleNamespace(set_env=lambda name, environment: None)

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@register_pass(mutates_CFG=True, analysis_only=False)
class _LoweringWithoutWraparound(NativeLowering):
    """No kernel counts from an array's end. Allowing for it slows each look-up, and hides an index of -1."""

    _name = "lowering_without_wraparound"

    def run_pass(self, state: Any) -> bool:
        state.flags.forceinline = state.inlined
        with patch.object(slicing, "fix_index", lambda builder, index, size: index):
            return super().run_pass(state)


class LinkOnlyCompiler(Compiler):
    inlined = False

    def define_pipelines(self) -> Any:
        state = self.state
        state.inlined = self.inlined
        state.library = _LinkOnlyLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_LoweringWithoutWraparound if step is NativeLowering else step, name)
            for step, name in pipeline.passes
        ]
        return [pipeline]


class InliningCompiler(LinkOnlyCompiler):
    """Numba's own `forceinline` would pass on to every callee, and compile each of them a second time."""

    inlined = True
