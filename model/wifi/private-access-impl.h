// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PRIVATE_ACCESS_IMPL_H
#define CODED_OFDM_PRIVATE_ACCESS_IMPL_H

/** An explicit instantiation may name a private member. Name() then gives a pointer to it. */
#define CODED_OFDM_EXPOSE(Name, member)                                                            \
    auto Name();                                                                                   \
    template <auto MEMBER>                                                                         \
    struct Name##Access                                                                            \
    {                                                                                              \
        friend auto Name()                                                                         \
        {                                                                                          \
            return MEMBER;                                                                         \
        }                                                                                          \
    };                                                                                             \
    template struct Name##Access<&member> // NOLINT(bugprone-macro-parentheses)

#endif // CODED_OFDM_PRIVATE_ACCESS_IMPL_H
