using Moho.Numerics;
using Moho.Surveys;

namespace Moho.Tests.Support;

/// <summary>Sites scattered over a plane with known delays, and picks that follow the time-term equation exactly. S0 and R0 have one delay.</summary>
internal sealed class SyntheticNetwork
{
    public SyntheticNetwork(int seed, int shots = 12, int stations = 8)
    {
        Random = new(seed);
        Site Place(string id, SiteKind kind) => new(id, kind) { EastingKm = Random.Uniform(0, 200), NorthingKm = Random.Uniform(0, 200) };
        Survey = new([.. Enumerable.Range(0, shots).Select(i => Place($"S{i}", SiteKind.Shot)), .. Enumerable.Range(0, stations).Select(i => Place($"R{i}", SiteKind.Station))], []);
        TermsS = Survey.Sites.ToDictionary(site => site.Id, _ => Random.Uniform(0.2, 1));
        TermsS["R0"] = TermsS["S0"];
    }

    public SeededRandom Random { get; }

    public Survey Survey { get; }

    public Dictionary<string, double> TermsS { get; }

    public List<Pick> Picks(double noiseS, Func<Pick, double>? pathTimeS = null, double kept = 1) =>
    [
        .. Moho.Refraction.SurveyDesign.AllPairs(Survey).Where(pair => pair.Shot == "S0" || pair.Station == "R0" || Random.Uniform() < kept)
            .Select(pair => pair with { TimeS = (pathTimeS?.Invoke(pair) ?? pair.RangeKm / 6) + TermsS[pair.Shot] + TermsS[pair.Station] + noiseS * Random.Normal() }),
    ];
}
