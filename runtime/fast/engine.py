from runtime.machine.machine import Engine

FastEngine = Engine
