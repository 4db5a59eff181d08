# For Cython and C only: see embed.pxd and include/twt_bnb.h.
_api: object
