#ifndef NFASIEVE_VERSION_H
#define NFASIEVE_VERSION_H

#define NS_VERSION "1.0.0"

#endif
