using Moho.Figures.Rays.Flat;
using Moho.Figures.Reflection;
using Moho.Numerics;
using Moho.Rays.Flat;
using Moho.Reflection;
using Moho.Surveys;
using Moho.Tests.Rays.Flat;

namespace Moho.Tests.Reflection;

public class OddSurveyTests
{
    [Fact]
    public void Small_and_senseless_surveys_give_a_finite_answer_or_a_reason()
    {
        var start = FlatRaysTests.Smith(hasGradient: true);
        Action<Survey>[] methods =
        [
            survey =>
            {
                var fit = Reflections.Fit(survey, "PmP");
                Assert.All(fit.Depths, depth => Assert.True(double.IsFinite(depth.DepthKm.Value) && depth.DepthKm.StandardError > 0));
                ReflectorFigures.Section(fit, survey).ToSvg();
            },
            survey => Reflections.Fit(survey, "PmP", new() { Overburden = start }),
            survey => CommonMidpoints.Solve(Datum.Correct(survey, LinePicks.Of(survey, "PmP"), 8), new() { BinKm = 30 }),
            survey => CommonMidpoints.Windows(LinePicks.Of(survey, "PmP"), 40),
            survey => Hyperbola.ByGather(LinePicks.Of(survey, "PmP"), SiteKind.Shot, isWeighted: true),
            survey => new TravelTimeMatrix(LinePicks.Of(survey, "PmP")).Sides[0].Column(50, [0, 100]),
            survey => FlatFigures.Wiechert(Wiechert.Invert(survey.Picks.OfPhase("Pg"), new() { Trials = 3, AllowsFalling = true })).ToSvg(),
            survey => LayerFit.Solve(start, survey, ["v3", "h3"]).Map("v3", "h3", [6, 7], [10, 20]),
        ];
        for (var seed = 0; seed < 40; seed++)
        {
            var survey = Odd(new(seed));
            foreach (var (index, method) in methods.Index())
            {
                var error = Record.Exception(() => method(survey));
                Assert.True(error is null or InputException or UndeterminedException, $"Seed {seed}, method {index}: {error}");
            }
        }
    }

    private static Survey Odd(SeededRandom random)
    {
        var (hasPositions, lengthKm, noiseS, waterKm) = (random.Index(5) > 0, Math.Pow(10, random.Uniform(0.5, 2.7)),
            random.Index(3) * Math.Pow(10, random.Uniform(-3, 0.7)), random.Index(2) * random.Uniform(0, 6));
        var places = Enumerable.Range(0, 3 + random.Index(9)).Select(_ => lengthKm * random.Index(12) / 11).ToList();
        var sites = places.Select((x, i) =>
            new Site($"{i}", i < 2 ? SiteKind.Shot : SiteKind.Station) { XKm = hasPositions ? x : null, WaterDepthKm = waterKm * random.Uniform(0.5, 1) }).ToList();
        var picks =
            from shot in Enumerable.Range(0, 2)
            from station in Enumerable.Range(2, places.Count - 2)
            from phase in new[] { "Pg", "PmP" }
            where random.Index(4) > 0
            let rangeKm = Math.Abs(places[shot] - places[station])
            select new Pick($"{shot}", $"{station}",
                Math.Abs((phase == "Pg" ? rangeKm / 6 : double.Hypot(rangeKm, 55) / 6.4) + noiseS * random.Normal()), rangeKm)
            { Phase = phase };
        return new(sites, picks);
    }
}
