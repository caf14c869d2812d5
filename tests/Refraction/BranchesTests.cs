using Moho.Formats;
using Moho.Numerics;
using Moho.Refraction;

namespace Moho.Tests.Refraction;

public class BranchesTests
{
    private static readonly (double InterceptS, double VelocityKmS)[] Crust = [(0, 4.0), (1, 6.1), (6, 8.0)];

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2e-4, 1e-3)]
    public void Exact_times_give_their_own_lines_at_any_scale(double rangeScale, double timeScale)
    {
        var split = Branches.Split([.. Arrivals(Crust, 80, 0, 0, 1).Select(p => (p.RangeKm * rangeScale, p.TimeS * timeScale))]);

        Assert.Equal(3, split.Branches.Count);
        Assert.All(split.Branches.Zip(Crust), pair => Assert.Equal(pair.Second.VelocityKmS, pair.First.Line.VelocityKmS.Value * timeScale / rangeScale, 1e-8));
        Assert.Equal(5 / (1 / 6.1 - 1 / 8.0), split.Branches[2].CrossoverKm!.Value.Value / rangeScale, 1e-6);
        Assert.Empty(split.Outliers);
    }

    [Theory]
    [InlineData(1, 8, 0.05, 0)]
    [InlineData(1, 24, 0.05, 0)]
    [InlineData(1, 200, 0.3, 0.1)]
    [InlineData(2, 12, 0.05, 0)]
    [InlineData(2, 24, 0.05, 0.1)]
    [InlineData(2, 200, 0.5, 0.1)]
    [InlineData(3, 100, 0.03, 0.1)]
    public void The_number_of_branches_is_found_through_noise_and_outliers(int count, int picks, double noiseS, double outlierShare)
    {
        var splits = Enumerable.Range(0, 40).Select(seed => Branches.Split(Arrivals(Crust[^count..], picks, noiseS, outlierShare, seed))).ToList();

        Assert.InRange(splits.Count(split => split.Branches.Count == count && Math.Abs(split.Branches[^1].Line.VelocityKmS.Value - 8) < 0.3), 37, 40);
    }

    [Fact]
    public void A_gross_misreading_is_flagged_even_at_the_end_of_the_line()
    {
        var points = Arrivals(Crust[1..], 30, 0.03, 0, 4);
        points[29].TimeS -= 10;
        points[7].TimeS += 1;

        Assert.Equal([7, 29], Branches.Split(points).Outliers);
    }

    [Fact]
    public void Many_points_are_binned_without_losing_a_short_branch()
    {
        var split = Branches.Split(Arrivals(Crust, 200_000, 0.2, 0.03, 2));

        Assert.Equal(3, split.Branches.Count);
        Assert.All(split.Branches.Zip(Crust), pair => Assert.Equal(pair.Second.VelocityKmS, pair.First.Line.VelocityKmS.Value, 0.05));
    }

    [Fact]
    public void The_pooled_NASP_shelf_picks_end_in_a_mantle_branch()
    {
        var split = Branches.Split(SurveyFiles.Read(Repository.Example("nasp-shelf")).Picks);

        Assert.InRange(split.Branches[0].Line.VelocityKmS.Value, 5, 6.6);
        Assert.InRange(split.Branches[^1].Line.VelocityKmS.Value, 7.8, 8.3);
    }

    [Fact]
    public void Branches_that_are_not_there_are_refused()
    {
        Assert.Equal("too-many-branches", Assert.Throws<UndeterminedException>(() => Branches.Split(Arrivals(Crust[2..], 20, 0, 0, 1), new() { Count = 2 })).Code);
        Assert.Equal("no-moveout", Assert.Throws<UndeterminedException>(() => Branches.Split([(1.0, 3.0), (2, 2), (3, 1)])).Code);
    }

    private static (double RangeKm, double TimeS)[] Arrivals((double InterceptS, double VelocityKmS)[] lines, int count, double noiseS, double outlierShare, int seed)
    {
        var random = new SeededRandom(seed);
        return [.. Enumerable.Range(0, count).Select(i => 250.0 * (i + 0.5) / count).Select(x =>
            (x, lines.Min(line => line.InterceptS + x / line.VelocityKmS) + noiseS * random.Normal() + (random.Uniform() < outlierShare ? random.Uniform(-4, 8) : 0)))];
    }
}
