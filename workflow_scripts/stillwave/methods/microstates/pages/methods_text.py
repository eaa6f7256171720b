"""Alpha maps and microstates, for a methods section."""

from collections.abc import Iterator

from stillwave.drawing.prose import hertz, percent, typical
from stillwave.drawing.view import MethodResults
from stillwave.methods.microstates.declaration import ClusterSettings, MicrostatesSettings
from stillwave.methods.microstates.regions import CENTRE_DEGREES, SURROUND_DEGREES

REFERENCES = (
    "Li C-Y (2008). Microstate analysis of Zen-meditation brain topography. Master's thesis, "
    "National Chiao Tung University.",
)


def summary(settings: MicrostatesSettings, results: MethodResults) -> str:
    return (
        f"Following Li (2008), topographies of wavelet alpha power in {settings.epoch_seconds:g} s "
        "epochs were clustered within each participant, blind to condition, and classified as "
        "frontal, central or occipital. A microstate lasted while the extremes of the topography "
        "stayed in place. Two further measures are Stillwave's own: alpha anteriorisation, the "
        "mean back-to-front position of alpha power, and microstate duration relative to "
        "phase-randomised surrogate data."
    )


def paragraphs(settings: MicrostatesSettings, results: MethodResults) -> Iterator[str]:
    yield _maps(settings) + _counts(results)
    yield _clusters(settings.clusters)
    yield _segments(settings)


def _maps(settings: MicrostatesSettings) -> str:
    reference = "The maps kept the reference of the cleaned EEG."
    if settings.local_reference:
        reference = (
            f"The maps used a local reference: a {CENTRE_DEGREES}° Gaussian-weighted mean around "
            f"each electrode minus a {SURROUND_DEGREES}° one."
        )
    return (
        "Alpha topographies and their microstates were analysed following Li (2008). The EEG was "
        f"resampled to 250 Hz, band-pass filtered to {hertz(settings.band)} and divided into "
        f"{settings.epoch_seconds:g} s epochs. Alpha activity was extracted as the 7.8–15.6 Hz "
        "detail of a db6 wavelet transform. An epoch was alpha-dominant if alpha accounted for at "
        f"least {percent(settings.min_alpha_ratio)} of the power in any channel. Each such epoch "
        f"gave one map of alpha power, normalised to unit length. {reference} Participants with "
        f"fewer than {settings.min_epochs} alpha-dominant epochs were excluded."
    )


def _counts(results: MethodResults) -> str:
    epochs = results.stacked("epochs.tsv")
    if epochs.empty:
        return ""
    counts = epochs.groupby("subject")["cluster"].count()
    return f" The analysed participants had {typical(counts)} such epochs each."


def _clusters(settings: ClusterSettings) -> str:
    space = "without dimensionality reduction"
    if settings.components:
        space = f"after reduction to at most {settings.components} principal components"
    volumes = "constrained to be equal" if settings.equal_volumes else "unconstrained"
    weights = "the memberships, without the exponent"
    if settings.exponent_in_centres:
        weights = "the memberships raised to the fuzziness exponent"
    overlap = ""
    if settings.drop_overlapping:
        overlap = ", or were separated by less than the spread of either cluster"
    return (
        f"Each participant's maps were clustered blind to condition, {space}. Fuzzy c-means "
        f"(fuzziness exponent {settings.fuzziness:g}, initialised by Ward's hierarchical "
        "clustering) was followed by Mahalanobis fuzzy c-means, with a covariance matrix for each "
        f"cluster. Cluster volumes were {volumes}. Each covariance matrix was regularised by "
        f"adding {percent(settings.shrinkage)} of an average cluster's total variance to its "
        f"diagonal. Cluster centres were weighted by {weights}. The number of clusters began at "
        f"{settings.at_most} and was reduced for as long as any two centres correlated above "
        f"{settings.max_correlation:g} after subtraction of the mean map{overlap}. Each cluster "
        "was classified as frontal, central or occipital by the location of the maximum of its "
        "mean map, and each class was quantified as a proportion of the alpha-dominant epochs. "
        "Alpha anteriorisation is Stillwave's own measure, and is not in Li (2008). It was the "
        "mean electrode position, from −1 at the back of the head to 1 at the front, weighted by "
        "the squared map of each alpha-dominant epoch."
    )


def _segments(settings: MicrostatesSettings) -> str:
    chosen = "All blocks were analysed."
    if settings.max_stretches:
        chosen = (
            "The blocks with the highest cluster memberships were analysed, at most "
            f"{settings.max_stretches} per class and condition."
        )
    sites = "both the maximum and the minimum of the map stayed"
    if settings.sites == "maximum":
        sites = "the maximum of the map stayed"
    scope = "that window alone" if settings.transform_each_map else "the whole block"
    smoothing = (
        "by averaging within Dn of each electrode, which biases the extremes towards the edge of "
        "the cap"
    )
    if settings.smoothing_degrees:
        smoothing = f"with a Gaussian kernel of {settings.smoothing_degrees:g}°"
    return (
        f"Consecutive epochs of one class were divided into {settings.stretch_seconds:g} s blocks. "
        f"{chosen} At each peak of the global field power (GFP) of alpha, a map of alpha power was "
        f"computed over a {1000 * settings.map_seconds:g} ms window, from a wavelet transform of "
        f"{scope}. Distances on the scalp were expressed in Dn, the mean arc from Cz to the other "
        f"electrodes. Each map was smoothed {smoothing}. A microstate lasted while {sites} within "
        f"{settings.radius:g} Dn of the location at its first GFP peak. Its duration was the time "
        "from its first GFP peak to its last, and microstates at the edge of a block were "
        "included. Microstate parameters were averaged over blocks, and were also measured in "
        "phase-randomised surrogate data with the same cross-spectrum. Microstate duration "
        "relative to surrogate is Stillwave's own measure. For each block, it was the mean number "
        "of microstates in five surrogates divided by the number in the EEG, and the geometric "
        "mean was taken over blocks."
    )
