#pragma once

inline int recvfrom(int, void *, unsigned, int, void *, void *) { return 0; }
