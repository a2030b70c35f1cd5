"""The checks of sections 4.1 to 4.6."""

from math import e, exp

from scipy import optimize

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub import information, routes
from relbook.papers.bathtub.dus_lomax import printed
from relbook.papers.bathtub.foundations import shape_in_words
from relbook.papers.bathtub.routes import Route, Trials, loglik_derivative
from relbook.papers.checking import partial_derivative, slope

LAWS = Trials(rb.DUSLomax, [{"alpha": 3.3, "beta": 0.6}, {"alpha": 1.4, "beta": 2.5}])
POINTS = LAWS.at(x=[0.2, 1.3])
SAMPLES = LAWS.at(x=(0.2, 1.3, 4.0), n=3)
# It has four moments, and no denominator of the printed series vanishes within the terms that are added.
LIGHT = Trials(rb.DUSLomax, [{"alpha": 5.3, "beta": 0.6}])
DIVERGES = (
    "It comes from a binomial expansion that holds only for βx < 1, but is integrated term by term over all "
    "x > 0."
)
DUS = "The thesis writes g, G and r for the DUS-Lomax density, distribution function and hazard."


@check
def check_law(ledger: Ledger) -> None:
    baseline = rb.Weibull(1.7, 2)
    cases = rb.grid(f=baseline.pdf, F=baseline.cdf, x=[0.2, 1.3])
    ledger.claim(
        "dus-transform",
        "The density, distribution function and hazard of the DUS transform are correct.",
        *(
            rb.Equation(
                item,
                formula,
                cases=cases,
                reference=[route.find(rb.DUS(baseline), case["x"]) for case in cases],
                route=route.words,
            )
            for item, formula, route in (
                ("eq 4.1.1", printed.DUS_PDF, routes.PDF),
                ("eq 4.1.2", printed.DUS_CDF, routes.CDF),
                ("eq 4.1.3", printed.DUS_HAZARD, routes.HAZARD),
            )
        ),
        section="4.1",
        notation="The baseline has the density f and the distribution function F.",
    )
    lomax = Trials(rb.Lomax, POINTS.cases)
    ledger.claim(
        "dus-lomax-law",
        "The formulas for the Lomax distribution and for its DUS transform are correct.",
        lomax.equation("eq 4.2.1", printed.LOMAX_PDF, routes.PDF),
        lomax.equation("eq 4.2.2", printed.LOMAX_CDF, routes.CDF),
        POINTS.equation("eq 4.2.3", printed.PDF, routes.PDF),
        POINTS.equation("eq 4.2.4", printed.CDF, routes.CDF),
        POINTS.equation("eq 4.2.5", printed.HAZARD, routes.HAZARD),
        section="4.2",
        notation=DUS,
    )
    inverse = Route(lambda law, u: routes.QUANTILE.find(law, u), "solving G(x) = u numerically.")
    ledger.claim(
        "dus-lomax-quantile",
        "The quantile function is correct, and so are the median and the rule for drawing samples.",
        LAWS.at(p=[0.25, 0.75]).equation("eq 4.4.1", printed.QUANTILE, routes.QUANTILE),
        LAWS.at(p=0.5).equation("eq 4.4.2", printed.MEDIAN, routes.QUANTILE),
        LAWS.at(u=[0.03, 0.9]).equation("eq 4.4.3", printed.GENERATOR, inverse),
        section="4.4.4",
    )
    systems = LAWS.at(x=0.9, n=5)
    ledger.claim(
        "dus-lomax-order-statistics",
        "The distributions of the r-th, the smallest and the largest of n order statistics are correct.",
        systems.at(r=2).equation(None, printed.RANKED_PDF, routes.RANKED_PDF),
        systems.at(r=2).equation(None, printed.RANKED_CDF, routes.RANKED_CDF),
        systems.equation(None, printed.MINIMUM_PDF, routes.MINIMUM_PDF),
        systems.equation(None, printed.MAXIMUM_PDF, routes.MAXIMUM_PDF),
        systems.equation(None, printed.MINIMUM_CDF, routes.MINIMUM_CDF),
        systems.equation(None, printed.MAXIMUM_CDF, routes.MAXIMUM_CDF),
        section="4.5",
        location=[f"display {number} of the section" for number in range(1, 7)],
        notation=DUS,
    )
    ledger.claim(
        "dus-lomax-systems",
        "The reliabilities of series and parallel systems are correct.",
        systems.equation(None, printed.SERIES, routes.SERIES),
        systems.equation(None, printed.PARALLEL, routes.PARALLEL),
        section="4.5",
        location="the last display of the section",
        notation=DUS,
    )


def _eta_slope(law: rb.Law, x: float) -> float:
    return -partial_derivative(law.logpdf, [x], (0, 0))


@check
def check_shapes(ledger: Ledger) -> None:
    ledger.claim(
        "dus-lomax-density-slope",
        "In the derivative of the density, (α + 1)α should be (α + 1)β.",
        POINTS.equation(
            None,
            printed.DENSITY_SLOPE,
            routes.DENSITY_SLOPE,
            scan=True,
            reading="The formula for η that follows has (α + 1)β, so the α is a possible scan error.",
        ),
        section="4.3.1",
        location="the last display of the section",
        notation=DUS,
    )
    ledger.claim(
        "dus-lomax-mode",
        "The printed mode is negative for all parameter values. The density is decreasing, so the mode is 0.",
        LAWS.equation(
            None,
            printed.MODE,
            Route(lambda law: rb.mode(law), "a search for the density's highest point."),
            equivalent=["the sign of the whole"],  # -0 is 0
        ),
        section="4.3.1",
        location="the sentence after the last display",
    )
    ledger.claim(
        "dus-lomax-eta",
        "Two exponents in Glaser's function η have the wrong sign. Once corrected, it simplifies to β(α + "
        "1)/u − αβ/u^(α + 1), where u = 1 + βx.",
        POINTS.equation(
            None,
            printed.ETA,
            Route(lambda law, x: -slope(law.logpdf, x), "the numerical slope of the library's −log g."),
            scan=True,
            reading="The next line, its derivative, is correct, so the scan may have lost two minus signs.",
        ),
        section="4.3.2",
        location="the first display of the section",
        notation="Glaser's function is η = −g′/g, where g is the density.",
    )
    peak = Route(
        lambda law: optimize.brentq(lambda x: _eta_slope(law, x), 0.01, 5),
        "the root of that numerical slope.",
    )
    ledger.claim(
        "dus-lomax-eta-slope",
        "The derivative of Glaser's function η is correct, and so is the point x₀ where it vanishes.",
        POINTS.equation(
            None,
            printed.ETA_SLOPE,
            Route(_eta_slope, "second differences of the library's −log g."),
            digits=5,
        ),
        LAWS.equation(None, printed.ETA_PEAK, peak, digits=5),
        section="4.3.2",
        location=[
            "the second display of the section",
            "the sentence after the second display",
        ],
    )
    ledger.claim(
        "dus-lomax-hazard-at-zero",
        "The hazard starts at αβ/(e − 1), not αβ(e − 1).",
        LAWS.equation(
            None,
            printed.HAZARD_AT_ZERO,
            routes.HAZARD_AT_ZERO,
            scan=True,
            reading="The density has the same limit at 0, and that limit is printed correctly, so the scan "
            "may have lost a division sign. The three printed cases of α are one formula.",
        ),
        section="4.3.2",
        location="the third display of the section",
        notation=DUS,
    )
    alphas = [0.5, 1, 1.2, 1.7, 1.75, 3, 7]
    ledger.claim(
        "dus-lomax-shape",
        "For α > 1, Glaser's function η increases and then decreases. But his theorem gives an upside-down "
        "bathtub only if the hazard also starts by increasing, which happens only for α > e − 1 = 1.718.",
        rb.Cases(
            None,
            "The hazard is an upside-down bathtub for α > 1, and otherwise decreases.",
            at=rb.grid(alpha=alphas, beta=0.6),
            stated=["upside-down" if alpha > 1 else "decreasing" for alpha in alphas],
            found=[shape_in_words(rb.DUSLomax(alpha, 0.6)) for alpha in alphas],
            correction="It is an upside-down bathtub for α > e − 1, and otherwise decreases.",
            corrected=["upside-down" if alpha > e - 1 else "decreasing" for alpha in alphas],
            route="following the hazard over a fine grid of quantiles.",
        ),
        section="4.3.2",
        consequence="When the shape parameter α of the DUS-Lomax distribution is between 1 and 1.718, the "
        "hazard is decreasing, and not an upside-down bathtub.",
        location="the paragraph after the second display",
    )


@check
def check_moments(ledger: Ledger) -> None:
    ledger.claim(
        "dus-lomax-moments",
        f"The series for the moments diverges, as its partial sums show. {DIVERGES} The printed mean and "
        "variance are built from that series. For an integer r < α the moment is a finite sum of incomplete "
        "gamma functions, and for r ≥ α it is infinite.",
        LIGHT.at(r=[1, 2], terms=[3, 6, 9]).equation(
            None,
            printed.MOMENT,
            routes.MOMENT,
            reading="The scan has the binomial coefficient C(j + r, r), where the binomial theorem gives "
            "C(j + r, k). The series diverges with either.",
        ),
        section="4.4.1",
        location="the first display of the section",
        notation="Here μ′ᵣ is the raw moment of order r, and γ(a, 1) is the lower incomplete gamma function.",
    )
    ledger.claim(
        "dus-lomax-skewness",
        "The formulas for the skewness and kurtosis take their moments from the divergent series. The "
        "thesis's skewness is the square of the usual coefficient.",
        LIGHT.at(terms=3).equation(
            None, printed.SKEWNESS, Route(lambda law: rb.skewness(law) ** 2, routes.MOMENT.words)
        ),
        LIGHT.at(terms=3).equation(
            None, printed.KURTOSIS, Route(lambda law: rb.kurtosis(law), routes.MOMENT.words)
        ),
        section="4.4.1",
        inherits="dus-lomax-moments",
        location="the last display of the section",
        notation="Here μ′(r) is the raw moment of order r, and γ(a, 1) is the lower incomplete gamma "
        "function.",
    )
    order = "The scan has the sum over j, whose limit holds m, outside the sum over m. We exchange them."
    ledger.claim(
        "dus-lomax-mgf",
        "The survival function decays like a power of x, so the moment generating function is infinite for "
        f"every t > 0. For t < 0 it is finite, but the series diverges. {DIVERGES}",
        LIGHT.at(t=[-0.5, 0.5], terms=[2, 4, 6]).equation(None, printed.MGF, routes.MGF, reading=order),
        section="4.4.2",
        location="the only display of the section",
        notation=DUS,
    )
    ledger.claim(
        "dus-lomax-characteristic",
        "A characteristic function has modulus at most 1, but the partial sums of this series grow without "
        f"bound. {DIVERGES}",
        LIGHT.at(t=[0.3, 1], terms=[2, 4, 6]).equation(
            None, printed.CHARACTERISTIC, routes.CHARACTERISTIC, reading=order
        ),
        section="4.4.3",
        location="the only display of the section",
        notation=DUS,
    )
    ledger.claim(
        "dus-lomax-entropy",
        "As scanned, the series for the Rényi entropy divides by zero at i = 1 and k = m = 0. With the "
        f"sign that its derivation gives, the series diverges. {DIVERGES} The correct integral is an "
        "incomplete gamma function.",
        LIGHT.at(gamma=[2, 0.5], terms=4).equation(
            None,
            printed.ENTROPY,
            Route(lambda law, gamma: rb.renyi_entropy(law, gamma), routes.MOMENT.words),
        ),
        LIGHT.at(gamma=2, terms=[3, 6, 9]).equation(
            None,
            printed.POWER_INTEGRAL,
            Route(lambda law, gamma: exp((1 - gamma) * rb.renyi_entropy(law, gamma)), routes.MOMENT.words),
            reading="Here the + i of the denominator is read as − i, in case that slip is the scan's.",
        ),
        section="4.4.5",
        location=[
            "the second display of the section",
            "the first display of the section",
        ],
        notation="Here γ is the order of the entropy, and J is our name for the integral of the density to "
        "the power γ.",
    )


@check
def check_estimators(ledger: Ledger) -> None:
    (estimates,) = routes.moment_estimates(rb.DUSLomax, (0.1, 0.3, 0.4, 0.7, 1.1, 1.6, 6.0))
    cases = [estimates | {"r": 0, "terms": terms} for terms in (3, 6, 9)]
    stray = "The denominator has a stray r. We take it as 0, which gives section 4.4.1's series."
    ledger.claim(
        "dus-lomax-moment-estimators",
        "The equations of the method of moments use the divergent series of section 4.4.1, so they cannot "
        "be solved. The moment estimates satisfy the finite sums shown, which need α > 2.",
        routes.moment_equation(printed.FIRST_MOMENT_EQUATION, 1, cases, reading=stray),
        routes.moment_equation(printed.SECOND_MOMENT_EQUATION, 2, cases, reading=stray),
        section="4.6",
        inherits="dus-lomax-moments",
        location=[
            "the first display of the section",
            "the second display of the section",
        ],
        notation="The first two sample moments are m₁ and m₂, and γ(a, 1) is the lower incomplete gamma "
        "function.",
    )
    ledger.claim(
        "dus-lomax-likelihood",
        "The log-likelihood and its first and second derivatives are correct. The two likelihood equations "
        "are checked away from the maximum, where their expressions must equal the first derivatives.",
        SAMPLES.equation("eq 4.6.1", printed.LOGLIK, routes.LOGLIK),
        SAMPLES.equation("eq 4.6.2", printed.ALPHA_SCORE, loglik_derivative("alpha")),
        SAMPLES.equation("eq 4.6.3", printed.BETA_SCORE, loglik_derivative("beta")),
        SAMPLES.equation("eq 4.6.4", printed.ALPHA_EQUATION, loglik_derivative("alpha")),
        SAMPLES.equation("eq 4.6.5", printed.BETA_EQUATION, loglik_derivative("beta")),
        SAMPLES.equation("eq 4.6.6", printed.ALPHA_CURVATURE, loglik_derivative("alpha", "alpha")),
        SAMPLES.equation("eq 4.6.7", printed.CROSS_CURVATURE, loglik_derivative("alpha", "beta")),
        SAMPLES.equation("eq 4.6.8", printed.BETA_CURVATURE, loglik_derivative("beta", "beta")),
        section="4.6",
        notation="The thesis writes both l and L for the likelihood.",
    )
    truth = rb.DUSLomax(0.7, 2.5)
    symbols = "I is the Fisher information, and l is the log-likelihood, which the thesis writes as log L."
    ledger.claim(
        "dus-lomax-information-matrix",
        "The inverse of the displayed matrix is the large-sample covariance matrix of the estimates, as "
        "stated. The text calls the matrix the observed information, but with the expectations it is the "
        "Fisher information.",
        information.covariance_equation(printed.COVARIANCE, truth),
        section="4.6.1",
        location="the display before equation 4.6.6",
        notation=symbols,
    )
    ledger.claim(
        "dus-lomax-limiting-covariance",
        "The errors of the estimates, multiplied by √n, are said to have the limiting covariance matrix I⁻¹. "
        "That divides I⁻¹ by n, although I is already the information in all n observations. The factor √n "
        "should be removed. The intervals at the end of the section do not use it.",
        information.covariance_equation(printed.LIMITING_COVARIANCE, truth),
        section="4.6.1",
        location="the sentence before equation 4.6.6",
        notation=f"We write the limit as the covariance matrix that it implies. {symbols}",
    )
