using Moho.Figures.Reports;

namespace Moho.Tests.Interpretation;

public class SummaryTests
{
    [Theory]
    [InlineData(0.00024, 0.00017, "lowers the misfit from 0.24 to 0.17 ms rms")]
    [InlineData(0.000201, 0.000199, "leaves the misfit at 0.20 ms rms")]
    [InlineData(0.2152, 0.054, "lowers the misfit from 215 to 54 ms rms")]
    [InlineData(0.002, 0.0021, "changes the misfit from 2.0 to 2.1 ms rms")]
    public void A_change_of_misfit_reads_as_it_is(double beforeS, double afterS, string text) => Assert.Equal(text, RefinementSection.MisfitChange(beforeS, afterS));

    [Theory]
    [InlineData(0, 0.14, "0.00")]
    [InlineData(0.0001, 1.1, "0.0")]
    [InlineData(-0.001, 1.1, "0.0")]
    public void The_ends_of_a_range_share_their_decimals(double km, double otherKm, string text) => Assert.Equal(text, new DisplayUnits(false).LengthLike(km, otherKm));
}
