"""What each module owes, by sections 2 to 4 of Rodenburg and Hoekzema (1987), and its verdicts.

Nothing here is trusted. It asks the provers for certificates, hands them to the kernel, and has the
facts that come back put into words. Start reading at `examine.py`.
"""
