#pragma once

// What ESPHome's host headers want from a system, and a bare processor lacks.

inline int sched_yield() { return 0; }
