// SPDX-License-Identifier: GPL-2.0-only

// Debian's ns-3 has the runner's class and not its program.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
